#include <array>
#include <bit>

#include "runtime/exec/coming_terms.h"
#include "runtime/exec/execution.h"
#include "runtime/exec/interface.h"
#include "runtime/exec/lanes/lanes.h"
#include "runtime/exec/rounds/pairs.h"
#include "runtime/exec/rounds/rules.h"
#include "runtime/exec/rows/scratch_state.h"
#include "runtime/exec/tables/groups.h"
#include "runtime/exec/tables/hollow_index.h"
#include "runtime/exec/tables/loops.h"
#include "runtime/exec/tables/screen.h"
#include "runtime/exec/tables/term_arrays.h"
#include "runtime/terms/classify.h"
#include "support/parameter.h"
#include "trivium/watchdog.h"

namespace trivium::rt {
namespace {

Execution& executionOf(Frame* frame) { return frame->worker->execution; }
Evaluator& evaluatorOf(Frame* frame) { return frame->worker->evaluator; }

template <class Kind = State>
Kind& stateOf(Frame* frame, ResourceId resource) {
  return static_cast<Kind&>(executionOf(frame).state(resource));
}

Lanes& lanesOf(Frame* frame, ResourceId id) {
  return stateOf<LanesState>(frame, id).of(frame->worker->thread);
}

/// Memory grows only where generated code asks for it, so what asked last is what to blame.
void beforeGrowing(Frame* frame, ResourceId id) {
  const Resource& resource = executionOf(frame).resource(id);
  const auto* table = std::get_if<resource::Table>(&resource.kind);
  if (table) noteActivity(table->order.empty() ? "storing an intermediate result" : "sorting");
  if (resource.is<resource::Carried>()) noteActivity("filling a table");
  if (resource.is<resource::Ranges>()) noteActivity("indexing an input of a join");
  if (resource.is<resource::Witnesses>()) noteActivity("finding the cycles of a graph");
  if (resource.is<resource::Groups>()) noteActivity("grouping rows, for an aggregate or DISTINCT");
  if (resource.is<resource::Growing>() || resource.is<resource::Pairs>() ||
      resource.is<resource::Frontier>())
    noteRecursion(executionOf(frame).activityOf(id));
  if (const auto* seen = std::get_if<resource::Seen>(&resource.kind))
    seen->isOfSearch ? noteRecursion("remembering the rows of a search")
                     : noteActivity("remembering the rows of DISTINCT");
  if (resource.is<resource::Stack>()) noteActivity("walking paths");
  executionOf(frame).control().throwIfCancelled();
}

}  // namespace

void triviumRunPipeline(Frame* frame, uint32_t pipeline) {
  executionOf(frame).runPipeline(pipeline);
}

void triviumRunRules(Frame* frame, ResourceId rules) { stateOf<RulesState>(frame, rules).run(); }

uint32_t triviumFinish(Frame* frame, ResourceId resource) {
  beforeGrowing(frame, resource);
  return executionOf(frame).finish(resource) > 0 ? 1 : 0;
}

void triviumReset(Frame* frame, ResourceId resource) { executionOf(frame).reset(resource); }

uint64_t triviumRowsOf(Frame* frame, ResourceId member) {
  return executionOf(frame).rowsOf(member);
}

uint32_t triviumHasChanged(Frame* frame, ResourceId carried) {
  return stateOf<CarriedState>(frame, carried).hasChanged() ? 1 : 0;
}

void triviumWarn(Frame* frame, ResourceId warning) { frame->worker->warnings.insert(warning); }

void triviumNotePass(Frame* frame, ResourceId loop, uint64_t pass) {
  executionOf(frame).control().throwIfCancelled();
  stateOf<LoopState>(frame, loop).note(pass);
}

void triviumMakeRoom(Frame* frame, ResourceId resource) {
  beforeGrowing(frame, resource);
  std::optional<Spilling> spilling;
  const auto* seen = std::get_if<resource::Seen>(&executionOf(frame).resource(resource).kind);
  if (seen && !seen->isOfSearch) spilling.emplace();
  stateOf(frame, resource).makeRoom(frame->worker->thread);
}

void triviumMakeRoomForCells(Frame* frame, ResourceId stack) {
  stateOf<StackState>(frame, stack).makeRoomForCells(frame->worker->thread);
}

void triviumForget(Frame* frame, ResourceId seen) {
  stateOf<SeenState>(frame, seen).forget(frame->worker->thread);
}

void triviumRefuseWeight() { WeightsState::refuse(); }

void triviumPropose(Frame* frame, ResourceId pairs, TermId key, uint32_t marked) {
  stateOf<PairsState>(frame, pairs).propose(frame->worker->thread, key, marked);
}

void triviumUnite(Frame* frame, ResourceId pairs, const TermList* list) {
  stateOf<PairsState>(frame, pairs).unite(frame->worker->thread, *list);
}

uint32_t triviumStartBatch(Frame* frame, ResourceId lanes, uint32_t first) {
  Lanes& own = lanesOf(frame, lanes);
  const uint32_t end = own.startBatch(first, frame->unitsToCome);
  frame->wantedMorsel = own.view()->isExploring != 0 ? Reachability::kLanes : 0;
  return end;
}

void triviumMakeRoomForSteps(Frame* frame, ResourceId lanes) {
  lanesOf(frame, lanes).makeRoomForSteps();
}

uint32_t triviumGoOnExploring(Frame* frame, ResourceId lanes, ResourceId explored) {
  return lanesOf(frame, lanes).goOn(stateOf<MarksState>(frame, explored).of(frame->worker->thread));
}

uint32_t triviumListLane(Frame* frame, ResourceId lanes, TermId* terms) {
  return lanesOf(frame, lanes).list(terms);
}

void triviumSampleSearch(Frame* frame, ResourceId lanes, const TermId* terms, uint32_t count) {
  lanesOf(frame, lanes).sample({terms, count});
}

void triviumNoteLevel(Frame* frame, uint32_t search, uint64_t depth, uint32_t rows) {
  Profile::OfOperator& record = frame->worker->operators[search];
  addAt(record.rowsByDepth, depth, rows);
  if (depth == 0) ++record.searchesWithDepths;
}

void triviumNoteSearch(Frame* frame, uint32_t search, uint32_t rows) {
  addAt(frame->worker->operators[search].searchesBySize, std::bit_width(rows), 1);
}

void triviumLoadValue(Frame* frame, TermId term, Value* result) {
  *result = executionOf(frame).readableValues().load(term);
}

void triviumCall(Frame* frame, uint32_t function, Value* values, uint32_t count) {
  *values = evaluatorOf(frame).call(static_cast<Function>(function), {values, count});
}

void triviumTruth(Frame* frame, Value* values) { *values = evaluatorOf(frame).truth(*values); }

void triviumSettle(Frame* frame, Value* values) { *values = evaluatorOf(frame).settle(*values); }

void triviumHold(Frame* frame, uint32_t place, Value* values) {
  *values = evaluatorOf(frame).hold(place, *values);
}

void triviumKeep(Frame* frame, ResourceId rows, Value* values) {
  *values = stateOf<TextKeepingState>(frame, rows).keep(frame->worker->thread, *values);
}

void triviumMakeKey(Frame* frame, ResourceId groups, Value* values) {
  *values = stateOf<GroupsState>(frame, groups)
                .keyFor(frame->worker->thread, *values, evaluatorOf(frame));
}

TermId triviumIntern(Frame* frame, Value* value) { return evaluatorOf(frame).intern(*value); }

uint32_t triviumAreSameTerm(Frame* frame, Value* values) {
  return evaluatorOf(frame).areSameTerm(values[0], values[1]) ? 1 : 0;
}

void triviumReleaseScratch(Frame* frame) { evaluatorOf(frame).releaseScratch(); }

void triviumFold(Frame* frame, ResourceId groups, uint32_t accumulator, Value* values) {
  if (isNode(values[0].tag.kind)) executionOf(frame).ranks().noteComparison(*frame->worker);
  values[0] = stateOf<GroupsState>(frame, groups)
                  .add(frame->worker->thread, accumulator, values[0], values[1]);
}

// A Text is made in its place. Copying it would read wide what was just written narrow, which
// stalls.

void triviumReadTerm(Frame* frame, TermId term, uint32_t isStr, Text* result) {
  Workspace& space = evaluatorOf(frame).space();
  new (result) Text(isStr != 0 ? space.contentOf(term) : space.textOf(term));
}

void triviumReadValue(Frame* frame, const Value* value, uint32_t isStr, Text* result) {
  Workspace& space = evaluatorOf(frame).space();
  new (result) Text(isStr != 0 ? space.contentOf(*value) : space.textOf(*value));
}

void triviumReadConstant(Frame* frame, TermId term, Text* result) {
  *result = evaluatorOf(frame).space().textOfConstant(term);
}

void triviumComputeText(Frame* frame, uint32_t function, const Text* texts, uint32_t count,
                        const Value* numbers, uint32_t numberCount, Text* result) {
  new (result) Text(evaluatorOf(frame).compute(static_cast<Function>(function), {texts, count},
                                               {numbers, numberCount}));
}

void triviumExamineTexts(Frame* frame, uint32_t function, const Text* texts, uint32_t count,
                         Value* result) {
  *result = evaluatorOf(frame).examine(static_cast<Function>(function), {texts, count});
}

void triviumSpellText(Frame* frame, const Text* text, Value* result) {
  *result = evaluatorOf(frame).space().string(*text);
}

void triviumFetchTerms(Frame* frame, const uint32_t* terms, uint32_t stride, uint32_t count,
                       uint32_t readsValues, uint32_t readsTexts) {
  const ComingTerms coming{terms, stride, count};
  if (readsValues != 0) coming.batch(1).fetchValues(*frame);
  if (readsTexts == 0) return;
  coming.batch(2).fetchTextOffsets(*frame);
  coming.batch(1).fetchTexts(*frame);
}

void triviumFetchMemo(Frame* frame, const uint32_t* terms, uint32_t stride, uint32_t count,
                      ResourceId memo, uint32_t width) {
  ComingTerms{terms, stride, count}.batch(1).fetchRows(
      *static_cast<const MemoView*>(frame->own[memo]), width);
}

void triviumFetchRows(Frame* frame, ResourceId source, const uint32_t* keys, uint32_t stride,
                      uint32_t count, uint32_t* found) {
  ComingTerms{keys, stride, count}.fetchRows(*static_cast<const IndexView*>(frame->shared[source]),
                                             wordsOf(executionOf(frame).resource(source).layout),
                                             found);
}

void triviumRowsWith(Frame* frame, ResourceId triples, uint32_t key, uint32_t areRead,
                     RowSpan* rows) {
  *rows = stateOf<HollowIndexState>(frame, triples)
              .rowsWith(frame->worker->thread, TermId{key}, areRead != 0);
}

void triviumFetchFound(Frame* frame, const uint32_t* found, uint32_t count, uint32_t readsValues,
                       uint32_t readsTexts) {
  const ComingTerms coming{found, 1, count};
  if (readsValues != 0) coming.fetchValues(*frame);
  if (readsTexts == 0) return;
  coming.fetchTextOffsets(*frame);
  coming.fetchTexts(*frame);
}

uint32_t triviumScreen(Frame* frame, ResourceId screen, uint32_t begin, uint32_t end,
                       RowSpan* passed) {
  return stateOf<ScreenState>(frame, screen).screen(frame->worker->thread, begin, end, *passed);
}

const PathCell* triviumInternPath(Frame* frame, const PathCell* path) {
  return executionOf(frame).paths().intern(path);
}

const PathCell* triviumJoinPaths(Frame* frame, const PathCell* front, const PathCell* back) {
  return executionOf(frame).paths().join(front, back);
}

const PathCell* triviumLeastPath(Frame* frame, const PathCell* known, const PathCell* other) {
  const bool replaces =
      std::bit_cast<uint64_t>(known) == kNoPath || evaluatorOf(frame).order(other, known) < 0;
  return replaces ? triviumInternPath(frame, other) : known;
}

void triviumInvoke(Frame* frame, ResourceId source, const TermId* arguments, RowSpan* rows) {
  *rows = stateOf<InvokedState>(frame, source).rowsFor(frame->worker->thread, arguments);
}

void triviumPathText(Frame* frame, const PathCell* path, Value* result) {
  *result = evaluatorOf(frame).pathText(path);
}

std::optional<Tag> certainTagOf(const Term& constant) {
  if (isParameter(constant)) return std::nullopt;
  const Tag tag = classify(constant.text()).tag;
  // Older stores do not number languages.
  return tag.kind == Kind::LangString ? std::nullopt : std::optional(tag);
}

std::span<const EntryPoint> entryPoints() {
#define TRIVIUM_ENTRY(function) \
  EntryPoint { #function, reinterpret_cast<void*>(&(function)) }
  static const std::array entries = {
      TRIVIUM_ENTRY(triviumRunPipeline),    TRIVIUM_ENTRY(triviumFinish),
      TRIVIUM_ENTRY(triviumRowsWith),       TRIVIUM_ENTRY(triviumReset),
      TRIVIUM_ENTRY(triviumRowsOf),         TRIVIUM_ENTRY(triviumRunRules),
      TRIVIUM_ENTRY(triviumMakeRoom),       TRIVIUM_ENTRY(triviumMakeRoomForCells),
      TRIVIUM_ENTRY(triviumForget),         TRIVIUM_ENTRY(triviumRefuseWeight),
      TRIVIUM_ENTRY(triviumPropose),        TRIVIUM_ENTRY(triviumUnite),
      TRIVIUM_ENTRY(triviumStartBatch),     TRIVIUM_ENTRY(triviumMakeRoomForSteps),
      TRIVIUM_ENTRY(triviumGoOnExploring),  TRIVIUM_ENTRY(triviumListLane),
      TRIVIUM_ENTRY(triviumSampleSearch),   TRIVIUM_ENTRY(triviumNoteLevel),
      TRIVIUM_ENTRY(triviumNoteSearch),     TRIVIUM_ENTRY(triviumLoadValue),
      TRIVIUM_ENTRY(triviumCall),           TRIVIUM_ENTRY(triviumTruth),
      TRIVIUM_ENTRY(triviumSettle),         TRIVIUM_ENTRY(triviumIntern),
      TRIVIUM_ENTRY(triviumReleaseScratch), TRIVIUM_ENTRY(triviumFold),
      TRIVIUM_ENTRY(triviumInternPath),     TRIVIUM_ENTRY(triviumJoinPaths),
      TRIVIUM_ENTRY(triviumLeastPath),      TRIVIUM_ENTRY(triviumPathText),
      TRIVIUM_ENTRY(triviumHasChanged),     TRIVIUM_ENTRY(triviumNotePass),
      TRIVIUM_ENTRY(triviumAreSameTerm),    TRIVIUM_ENTRY(triviumInvoke),
      TRIVIUM_ENTRY(triviumWarn),           TRIVIUM_ENTRY(triviumHold),
      TRIVIUM_ENTRY(triviumKeep),           TRIVIUM_ENTRY(triviumReadTerm),
      TRIVIUM_ENTRY(triviumReadValue),      TRIVIUM_ENTRY(triviumReadConstant),
      TRIVIUM_ENTRY(triviumComputeText),    TRIVIUM_ENTRY(triviumExamineTexts),
      TRIVIUM_ENTRY(triviumSpellText),      TRIVIUM_ENTRY(triviumFetchTerms),
      TRIVIUM_ENTRY(triviumScreen),         TRIVIUM_ENTRY(triviumFetchRows),
      TRIVIUM_ENTRY(triviumFetchFound),     TRIVIUM_ENTRY(triviumMakeKey),
      TRIVIUM_ENTRY(triviumFetchMemo),
  };
#undef TRIVIUM_ENTRY
  return entries;
}

}  // namespace trivium::rt

#pragma once

// Everything that generated code knows of the runtime: the layouts that it reads and writes
// inline, and the functions that it calls for slow paths. Exceptions pass through generated code.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "contract/resource.h"
#include "runtime/store/index.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

class Worker;

inline constexpr uint32_t kNoOperator = ~0U;
inline constexpr uint32_t kTermsPerRun = 1024;
inline constexpr uint32_t kTermsFetchedTogether = 16, kRowsFetchedTogether = 32;
inline constexpr uint32_t kLargestPowerOfTen = 18;

/// The one argument through which generated code reaches all state. Each thread has its own.
struct Frame {
  /// By resource: what readers see (an IndexView, a ColumnSpan, a GrowingView or a PairsView).
  const void* const* shared;
  /// By resource: what this thread writes to.
  void* const* own;
  const Value* constants;
  /// The dictionary's arrays. An id may be looked up in them if it is below the end of its run of
  /// kTermsPerRun, or for a greater id that of the last run. `triviumLoadValue` moves these ends.
  const Tag* tags;
  const int64_t* payloads;
  const uint32_t* readableEnds;
  uint32_t lastRun;
  /// For the ids up to `lastInArrays`, and only to prefetch: where each text starts in `texts`.
  const uint64_t* textOffsets;
  const char* texts;
  uint32_t lastInArrays;
  /// By the number of a language: its tag as a string, or unbound until LANG has given that.
  const Value* languages;
  const IdCacheView* ids;
  const int64_t* powersOfTen;  ///< Up to kLargestPowerOfTen.
  /// By term, for those below `rankedTerms`: the place of an IRI or a blank node in the order of
  /// ORDER BY, or else zero. They are ranked once comparing their texts has proved costly.
  const uint32_t* ranks;
  uint32_t rankedTerms;
  /// Not zero once the running pipeline should return.
  uint8_t* stop;
  /// By operator: the rows that it has handed on. Only the code of an analysed program counts.
  uint64_t* tallies;
  /// The running pipeline would do better with morsels of at least this size.
  uint32_t wantedMorsel;
  /// This thread's share of the units that no morsel has taken yet.
  uint32_t unitsToCome;
  Worker* worker;
  /// The operator that this thread is in, which the code of an analysed program keeps up to date.
  uint32_t atWork = kNoOperator;
};

/// Room for appending.
template <class T>
struct Buffer {
  T* cursor;
  T* limit;
};
using RowBuffer = Buffer<uint32_t>;

/// Rows in the order of their arrival, and a hash table over their leading words.
struct RowSetView {
  /// The high half of a row's hash in the high half, and its number plus one in the low half.
  uint64_t* slots;
  uint32_t* rows;
  uint32_t slotMask;
  uint32_t count;
  uint32_t capacity;  ///< Insert only while `count` is less.
};

/// Starts from zero and takes a word at a time.
constexpr uint64_t extendHash(uint64_t hash, uint32_t word) {
  return ((hash >> 32 | hash << 32) ^ word) * kHashFactor;
}

struct MarksView {
  uint64_t* bits;
  TermId* terms;  ///< Has room for every term that has a bit.
  uint32_t count;
};

struct WeightsView {
  int64_t* weights;  ///< By term, for those below `termLimit`.
  TermId* terms;     ///< Those whose weight is not zero, with room for one more.
  uint32_t count;
  uint32_t termLimit;
};

struct GroupArrayView {
  uint32_t* accumulators;  ///< By term, for those below `termLimit`.
  uint64_t* present;       ///< A bit for each term whose accumulators have been started.
  uint32_t termLimit;
};

/// Rows of a term plus one, or zero, and a cell. A term has the row that its low bits number.
struct MemoView {
  uint32_t* rows;
  uint32_t mask;
};

struct SieveView {
  uint64_t* bits;  ///< By term, for those below `termLimit`.
  uint32_t termLimit;
};

/// The rows of one key, without it, in a hash table. A free slot starts with kFreeSlot. As a list,
/// it has them in its first slots instead.
struct Bucket {
  uint32_t* slots;  ///< Null if the key has no row.
  uint32_t slotMask;
  uint32_t count;
};
inline constexpr uint32_t kFreeSlot = ~0U;

/// Lists by several terms are found in two steps: a row of the first term's bucket has the others,
/// and then the Bucket of their list.
struct GrowingView {
  const Bucket* buckets;  ///< By key, for the keys below `keyLimit`.
  const TermId* keys;     ///< Those that have rows.
  uint32_t keyLimit;
  uint32_t keyCount;
};

/// The second terms of the pairs with one key, in the order of their arrival.
struct TermList {
  static constexpr uint32_t kHashed = ~0U;

  TermId* terms;
  uint32_t count;
  uint32_t old;  ///< The terms from this one on came in the last round.
  TermId key;
  uint32_t capacity;
  /// Null for a short list. Otherwise a bitmap whose first word stands for the terms from 32 times
  /// `firstWord` on, or if that is kHashed a hash table, in which a free slot is kFreeSlot.
  uint32_t* table;
  uint32_t tableWords;
  uint32_t firstWord;
  TermId* lastRun;  ///< While proposals are added.
};

struct PairsView {
  /// By key, for those below `keyLimit`: the number of its list. List 0 is empty.
  const uint32_t* numbers;
  const TermList* lists;
  /// The numbers of the lists that have rows.
  const uint32_t* filled;
  uint32_t keyLimit;
  uint32_t filledCount;
};

/// Ends the terms that one seed or one step gave.
inline constexpr TermId kEndOfTerms = kBeyondTerms;

struct LanesView {
  RowBuffer waiting;
  uint32_t* firstWaiting;
  /// The terms of each row's seed. Then each term that is new, followed by those it steps to.
  Buffer<TermId> found;
  /// Generated code should find the batch's steps before its searches start.
  uint32_t isExploring;
  /// It asks how to go on once it has stepped from so many terms, or from all.
  uint32_t pauseAt;
  /// The batch's searches run at once. If not, each runs on its own.
  uint32_t isShared;
  /// No step that was taken before the batch is remembered.
  uint32_t startsAfresh;
  /// It wants to see what each search found, to judge how much they overlap.
  uint32_t isSampling;
  uint32_t row;  ///< The waiting row whose turn it is.
};

struct StackView {
  uint32_t* rows;
  uint64_t rowCapacity;
  /// Path cells must not move, so they come in chunks.
  PathCell* const* chunks;
  uint64_t cellCapacity;
};
inline constexpr uint64_t kCellsPerChunk = 1024;

/// In an accumulator of paths: none so far.
inline constexpr uint64_t kNoPath = ~uint64_t{0};

/// Does the part from `begin` to `end` of a pipeline's work, and returns the size of the whole.
using PipelineCode = uint64_t (*)(Frame* frame, uint64_t begin, uint64_t end);
/// Runs a whole query: its pipelines in order, and the rounds and passes of its loops.
using MainCode = void (*)(Frame* frame);

/// The machine code of a query.
class Code {
 public:
  virtual ~Code() = default;
  virtual MainCode main() const = 0;
  /// The best version so far. Any thread may ask.
  virtual PipelineCode pipeline(uint32_t number) const = 0;
  /// The pipeline of a rule may be null until it is asked for here.
  virtual void provide(std::span<const uint32_t> /*numbers*/) {}
  virtual bool isOptimized(uint32_t /*number*/) const { return true; }
  /// Told once per run when a pipeline has proved hot. May take its time to make a better version,
  /// while other threads go on with the old one.
  virtual void noteHot(uint32_t number) = 0;
};

struct PipelineTraits {
  /// Its rows must pass through one thread, in order.
  bool serial = false;
  /// A single unit of its work may take long, so threads should not wait to see how it starts.
  bool heavy = false;
  /// The time that optimising it takes follows their number.
  uint32_t operators = 0;
  /// It may stop all threads, or wait for another server.
  bool runsAlone = false;
  /// The resources that must be prepared before it runs.
  std::vector<ResourceId> indexes;
};

/// What a compiled query needs from the runtime.
struct Manifest {
  std::vector<Term> constants;
  std::vector<Resource> resources;
  std::vector<PipelineTraits> pipelines;
  std::vector<std::string> headers;
  /// By resource: what the query calls it, if anything.
  std::vector<std::string> names{};
};

extern "C" {
void triviumRunPipeline(Frame* frame, uint32_t pipeline);
void triviumRunRules(Frame* frame, ResourceId rules);
/// Returns whether the resource is a member of a fixpoint or a Carried, and gained rows.
uint32_t triviumFinish(Frame* frame, ResourceId resource);
void triviumReset(Frame* frame, ResourceId resource);
uint64_t triviumRowsOf(Frame* frame, ResourceId member);
/// Whether the last finish made another set of a watched Carried.
uint32_t triviumHasChanged(Frame* frame, ResourceId carried);
/// Passes count from 1, and 0 ends the loop. Throws if the run is cancelled.
void triviumNotePass(Frame* frame, ResourceId loop, uint64_t pass);
/// Any thread may raise a Warning, any number of times.
void triviumWarn(Frame* frame, ResourceId warning);
/// Makes room in this thread's part of a resource.
void triviumMakeRoom(Frame* frame, ResourceId resource);
void triviumMakeRoomForCells(Frame* frame, ResourceId stack);
/// Empties this thread's part of a Seen.
void triviumForget(Frame* frame, ResourceId seen);
/// Throws, as a count has outgrown its cell in Weights.
void triviumRefuseWeight();

/// Proposes for `key` the terms that this thread has marked or united, and forgets them.
void triviumPropose(Frame* frame, ResourceId pairs, TermId key, uint32_t marked);
/// Unites the bitmap of `list` with this thread's terms for the next proposal.
void triviumUnite(Frame* frame, ResourceId pairs, const TermList* list);

/// Returns the end of the batch of waiting rows that starts at `first`.
uint32_t triviumStartBatch(Frame* frame, ResourceId lanes, uint32_t first);
void triviumMakeRoomForSteps(Frame* frame, ResourceId lanes);
/// Ends the exploring if all steps are found, and works out what each search of the batch reaches.
/// Or else it changes what is `explored`, and returns the number of the term to go on from.
uint32_t triviumGoOnExploring(Frame* frame, ResourceId lanes, ResourceId explored);
/// Writes what the current row's search reaches, and returns how many terms that is.
uint32_t triviumListLane(Frame* frame, ResourceId lanes, TermId* terms);
void triviumSampleSearch(Frame* frame, ResourceId lanes, const TermId* terms, uint32_t count);

/// In an analysed program, a search reports each of its levels, and its size at the end.
void triviumNoteLevel(Frame* frame, uint32_t search, uint64_t depth, uint32_t rows);
void triviumNoteSearch(Frame* frame, uint32_t search, uint32_t rows);

/// Of Triples whose index is hollow. The rows lack their key.
void triviumRowsWith(Frame* frame, ResourceId triples, uint32_t key, uint32_t areRead,
                     RowSpan* rows);
/// Makes a call, unless its answer is known.
void triviumInvoke(Frame* frame, ResourceId source, const TermId* arguments, RowSpan* rows);

void triviumLoadValue(Frame* frame, TermId term, Value* result);
/// These replace `values[0]`.
void triviumCall(Frame* frame, uint32_t function, Value* values, uint32_t count);
void triviumTruth(Frame* frame, Value* values);
void triviumSettle(Frame* frame, Value* values);
/// Makes a computed text last until this thread uses the same `place` again.
void triviumHold(Frame* frame, uint32_t place, Value* values);
/// Makes it last as long as the next row that this thread gives to a Table or to the Output.
void triviumKeep(Frame* frame, ResourceId rows, Value* values);
/// Makes it fit to be a key of this thread's groups, which are compared by their bits.
void triviumMakeKey(Frame* frame, ResourceId groups, Value* values);
TermId triviumIntern(Frame* frame, Value* value);
/// Of two bound values, without giving either an id.
uint32_t triviumAreSameTerm(Frame* frame, Value* values);
void triviumReleaseScratch(Frame* frame);
/// Folds `values[1]` into `values[0]`, the state of an accumulator of `groups`.
void triviumFold(Frame* frame, ResourceId groups, uint32_t accumulator, Value* values);

/// These give an error unless the term or value is a string. If `isStr`, they give what STR does.
void triviumReadTerm(Frame* frame, TermId term, uint32_t isStr, Text* result);
void triviumReadValue(Frame* frame, const Value* value, uint32_t isStr, Text* result);
/// Its result needs no scratch memory.
void triviumReadConstant(Frame* frame, TermId term, Text* result);
/// For a function that `givesText`. Its last `numberCount` arguments are `numbers`.
void triviumComputeText(Frame* frame, uint32_t function, const Text* texts, uint32_t count,
                        const Value* numbers, uint32_t numberCount, Text* result);
/// For the other functions that `takesTexts`, for Equal and for Iri.
void triviumExamineTexts(Frame* frame, uint32_t function, const Text* texts, uint32_t count,
                         Value* result);
void triviumSpellText(Frame* frame, const Text* text, Value* result);

/// Starts the cache misses for the terms that come after the next kTermsFetchedTogether. Terms lie
/// `stride` words apart, and `count` of them are left.
void triviumFetchTerms(Frame* frame, const uint32_t* terms, uint32_t stride, uint32_t count,
                       uint32_t readsValues, uint32_t readsTexts);
/// The same for their rows in a Memo, which have `width` words.
void triviumFetchMemo(Frame* frame, const uint32_t* terms, uint32_t stride, uint32_t count,
                      ResourceId memo, uint32_t width);
/// Fetches the first row that each of up to kRowsFetchedTogether keys has in a sorted source.
/// Unless `found` is null, that receives the next word of each row, or any other where there is
/// none.
void triviumFetchRows(Frame* frame, ResourceId source, const uint32_t* keys, uint32_t stride,
                      uint32_t count, uint32_t* found);
/// Fetches what such terms stand for.
void triviumFetchFound(Frame* frame, const uint32_t* found, uint32_t count, uint32_t readsValues,
                       uint32_t readsTexts);
/// Tests the rows of a Screen's index from `begin` on. Returns the number of the first that it has
/// left for the next call, which is at most `end`.
uint32_t triviumScreen(Frame* frame, ResourceId screen, uint32_t begin, uint32_t end,
                       RowSpan* passed);

/// Equal paths give equal pointers, which last as long as the query.
const PathCell* triviumInternPath(Frame* frame, const PathCell* path);
const PathCell* triviumJoinPaths(Frame* frame, const PathCell* front, const PathCell* back);
const PathCell* triviumLeastPath(Frame* frame, const PathCell* known, const PathCell* other);
void triviumPathText(Frame* frame, const PathCell* path, Value* result);
}

/// The tag of a constant, if that is the same in every run and every store.
std::optional<Tag> certainTagOf(const Term& constant);

struct EntryPoint {
  const char* name;
  void* address;
};

/// The functions above, for linking.
std::span<const EntryPoint> entryPoints();

}  // namespace trivium::rt

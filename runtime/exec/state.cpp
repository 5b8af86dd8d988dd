#include "runtime/exec/state.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/lanes/lanes.h"
#include "runtime/exec/rounds/frontier.h"
#include "runtime/exec/rounds/growing.h"
#include "runtime/exec/rounds/pairs.h"
#include "runtime/exec/rounds/regrouped.h"
#include "runtime/exec/rounds/rules.h"
#include "runtime/exec/rows/scratch_state.h"
#include "runtime/exec/tables/calls.h"
#include "runtime/exec/tables/gathered.h"
#include "runtime/exec/tables/groups.h"
#include "runtime/exec/tables/hollow_index.h"
#include "runtime/exec/tables/loops.h"
#include "runtime/exec/tables/memo.h"
#include "runtime/exec/tables/ranges.h"
#include "runtime/exec/tables/screen.h"
#include "runtime/exec/tables/tables.h"
#include "runtime/exec/tables/term_arrays.h"
#include "runtime/exec/tables/witnesses.h"

namespace trivium::rt {
namespace {

/// Shows something that is owned elsewhere.
class Borrowed final : public State {
 public:
  explicit Borrowed(const void* view) : view_(view) {}
  const void* shared() const override { return view_; }

 private:
  const void* view_;
};

class TriplesState final : public State {
 public:
  explicit TriplesState(std::shared_ptr<const IndexView> view) : view_(std::move(view)) {}
  const void* shared() const override { return view_.get(); }

 private:
  std::shared_ptr<const IndexView> view_;
};

struct StateMaker {
  using Made = std::unique_ptr<State>;

  const Layout& layout;
  Execution& execution;

  template <class Kind>
  Kind& stateOf(ResourceId id) const {
    return static_cast<Kind&>(execution.state(id));
  }

  const StoredRelation& relationOf(const resource::Stored& stored) const {
    return execution.data().relations().byName.at(stored.name);
  }

  Made operator()(const resource::Triples& triples) const {
    if (std::optional<Partition> partition = execution.data().partitionInPlaceOfIndex(triples))
      return std::make_unique<HollowIndexState>(*std::move(partition),
                                                sideOf(triples.order.front()), execution.threads());
    return std::make_unique<TriplesState>(execution.data().index(triples, execution.pool()));
  }
  Made operator()(const resource::Stretches& wanted) const {
    std::vector<TermId> cells;
    for (const Gatherer::Stretch& each : Gatherer(execution.data(), {wanted.selection}).stretches())
      cells.insert(cells.end(), {each.predicate, each.graph, each.firstKey, each.lastKey});
    return std::make_unique<FixedTable>(cells, layout);
  }
  Made operator()(const resource::Sizes& wanted) const {
    std::vector<TermId> words;
    for (const Gatherer::Size& each : Gatherer(execution.data(), {wanted.selection}).sizes()) {
      const auto [low, high] = std::bit_cast<std::array<TermId, 2>>(each.rows);
      words.insert(words.end(), {each.predicate, each.graph, low, high});
    }
    return std::make_unique<FixedTable>(words, layout);
  }
  Made operator()(const resource::Memo& memo) const {
    return std::make_unique<MemoState>(memo, layout, execution.threads());
  }
  Made operator()(const resource::Screen& screen) const {
    return std::make_unique<ScreenState>(screen, layout, execution);
  }
  Made operator()(const resource::Gathered& gathered) const {
    return std::make_unique<GatheredState>(gathered, execution.data(), execution.threads());
  }
  Made operator()(const resource::GraphNames& /*names*/) const {
    return std::make_unique<FixedTable>(execution.data().graphNames(), layout);
  }
  Made operator()(const resource::Constants& constants) const {
    std::vector<TermId> cells;
    cells.reserve(constants.cells.size());
    for (const auto& cell : constants.cells) {
      cells.push_back(cell ? execution.terms().intern(cell->text()) : TermId::Unbound);
    }
    return std::make_unique<FixedTable>(cells, layout);
  }
  Made operator()(const resource::Table& table) const {
    return std::make_unique<TableState>(table, layout, execution);
  }
  Made operator()(const resource::Stored& stored) const {
    return std::make_unique<Borrowed>(&relationOf(stored).rows());
  }
  Made operator()(const resource::Index& index) const {
    if (const auto* stored = std::get_if<resource::Stored>(&execution.resource(index.table).kind))
      return std::make_unique<StoredIndexState>(relationOf(*stored), index, execution.pool());
    return std::make_unique<IndexState>(index, execution);
  }
  Made operator()(const resource::Ranges& ranges) const {
    return std::make_unique<RangesState>(ranges, layout, execution);
  }
  Made operator()(const resource::Witnesses& witnesses) const {
    return std::make_unique<WitnessesState>(witnesses, layout, execution);
  }
  Made operator()(const resource::Groups& groups) const {
    return std::make_unique<GroupsState>(groups, layout, execution);
  }
  Made operator()(const resource::GroupArray& /*array*/) const {
    return std::make_unique<GroupArrayState>(layout, execution);
  }
  Made operator()(const resource::Carried& carried) const {
    return std::make_unique<CarriedState>(carried, layout, execution);
  }
  Made operator()(const resource::Loop& loop) const {
    return std::make_unique<LoopState>(loop, execution.control().loops());
  }
  Made operator()(const resource::Growing& member) const {
    return std::make_unique<GrowingState>(member, layout, execution);
  }
  Made operator()(const resource::Pairs& /*pairs*/) const {
    return std::make_unique<PairsState>(execution);
  }
  Made operator()(const resource::Frontier& /*frontier*/) const {
    return std::make_unique<FrontierState>(execution);
  }
  Made operator()(const resource::Delta& delta) const {
    return std::make_unique<Borrowed>(stateOf<MemberState>(delta.growing).gains());
  }
  Made operator()(const resource::Regrouped& copy) const {
    return makeRegrouped(copy, layout, execution);
  }
  Made operator()(const resource::Rules& rules) const {
    return std::make_unique<RulesState>(rules, execution);
  }
  Made operator()(const resource::Seen& seen) const {
    return std::make_unique<SeenState>(wordsOf(layout, layout.size() - seen.payloadColumns),
                                       wordsOf(layout), execution.threads());
  }
  Made operator()(const resource::Marks& /*marks*/) const {
    return std::make_unique<MarksState>(execution.terms(), execution.threads());
  }
  Made operator()(const resource::Weights& /*weights*/) const {
    return std::make_unique<WeightsState>(execution.terms().size() + 1, execution.threads());
  }
  Made operator()(const resource::Sieve& /*sieve*/) const {
    return std::make_unique<SieveState>(execution.terms(), execution.threads());
  }
  Made operator()(const resource::Stack& /*stack*/) const {
    return std::make_unique<StackState>(wordsOf(layout), execution.threads());
  }
  Made operator()(const resource::Lanes& lanes) const {
    return std::make_unique<LanesState>(lanes, layout, execution);
  }
  Made operator()(const resource::Counter& /*counter*/) const {
    return std::make_unique<CounterState>();
  }
  Made operator()(const resource::Calls& calls) const {
    return std::make_unique<CallsState>(calls, execution);
  }
  Made operator()(const resource::Warning& /*warning*/) const { return std::make_unique<State>(); }
  Made operator()(const resource::Output& /*output*/) const {
    return std::make_unique<OutputState>(layout, execution);
  }
};

}  // namespace

std::unique_ptr<State> makeState(const Resource& wanted, Execution& execution) {
  return std::visit(StateMaker{wanted.layout, execution}, wanted.kind);
}

std::vector<uint32_t> wordOrder(const Layout& layout, const std::vector<uint32_t>& columns) {
  std::vector<uint32_t> words;
  for (const uint32_t column : columns) {
    for (uint32_t word = wordsOf(layout, column); word < wordsOf(layout, column + 1); ++word) {
      words.push_back(word);
    }
  }
  return words;
}

}  // namespace trivium::rt

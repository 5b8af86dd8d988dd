#include "driver/entail/kept/keeper.h"

#include "driver/database/data_counts.h"
#include "driver/entail/derivations.h"
#include "driver/entail/kept/maintenance.h"
#include "driver/entail/kept/rule_sets.h"
#include "driver/entail/owl/profile.h"
#include "support/control/cancellable_lock.h"
#include "trivium/watchdog.h"

namespace trivium {
namespace {

uint64_t triplesOfGraph(const rt::Dataset& data, rt::TermId graph) {
  return triplesIn(
      data.view(graph, [](rt::TermId /*predicate*/) { return true; })->partitionsOf({}));
}

uint64_t rowsIn(const ChangesByPredicate& changes) {
  uint64_t rows = 0;
  for (const auto& [predicate, change] : changes)
    rows += change.added.size() + change.removed.size();
  return rows;
}

}  // namespace

std::vector<Diagnostic> RuleKeeper::bringUpToDate(rt::Dataset& data, Equipment& equipment,
                                                  RunControl& control) {
  if (data.isSaturated()) return {};
  noteActivity("applying the rules");
  const rt::KeptRules& kept = *data.keptRules();
  const bool isOwl = kept.kind == rt::KeptRules::Kind::Owl2Rl,
             isOwn = kept.kind == rt::KeptRules::Kind::Own;
  RuleKeeper& keeper = equipment.keeper.get();
  const auto lock = lockUnlessCancelled(keeper.mutex_, control);
  const auto watchers = [&]() -> Watchers& {
    if (!keeper.watchers_ || keeper.kept_ != kept) {
      keeper.watchers_.reset();
      keeper.kept_ = kept;
      keeper.watchers_.emplace(ruleSetOf(kept));
    }
    for (const Term& term : keeper.watchers_->constants()) data.dictionary().intern(term.text());
    return *keeper.watchers_;
  };
  const rt::SparePools::Loan pool = equipment.pools.lend();
  const Deriving with{*pool, equipment.jit.get(), control};
  const uint64_t resultRows = control.resultRows();

  std::map<rt::TermId, ChangesByPredicate> byGraph = changesSinceSaturation(data, *pool);
  const std::optional<rt::Dataset::Saturation> last = data.lastSaturation();
  data.noteUnsaturated();
  if (isOwl || isOwn)
    std::erase_if(byGraph, [](const auto& entry) { return entry.first != rt::TermId::Unbound; });
  if (!last) byGraph.try_emplace(rt::TermId::Unbound);
  std::vector<rt::TermId> afresh;
  for (const auto& [graph, changes] : byGraph) {
    const uint64_t mostRows =
        last ? rowsWorthFollowing(triplesOfGraph(data, graph), byGraph.size()) : 0;
    if (!last || rowsIn(changes) >= mostRows ||
        !maintain(data, watchers(), {graph, changes, last->layers, kept.kind, mostRows}, with))
      afresh.push_back(graph);
  }

  std::vector<Diagnostic> inconsistencies;
  if (!afresh.empty() && isOwl) {
    for (const Term& term : owl::vocabulary()) data.dictionary().intern(term.text());
    inconsistencies = entailOwlAfresh(data, with);
  } else if (!afresh.empty() && isOwn) {
    inferAfresh(data, watchers().set(), with);
  } else if (!afresh.empty()) {
    saturateByJit(data, afresh, *pool, with.jit, control);
  }
  data.noteSaturated();
  // Those of the rules are no part of a query's result.
  control.countResultRows(resultRows - control.resultRows());
  return inconsistencies;
}

}  // namespace trivium

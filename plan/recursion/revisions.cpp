// Nothing is harder to estimate than the size of a relation that is still growing, and no one size
// is right for all rounds. So the planner looks for the size at which another join order becomes
// the better one, and leaves the choice to each round.

#include <algorithm>
#include <utility>

#include "ir/rename.h"
#include "plan/cost/join_order.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

const Join* joinIn(const Plan& rule) {
  if (const auto* op = rule.getIf<Project>()) return joinIn(op->input);
  if (const auto* op = rule.getIf<Filter>()) return joinIn(op->input);
  if (const auto* op = rule.getIf<Extend>()) return joinIn(op->input);
  return rule.getIf<Join>();
}

void assume(Chooser& chooser, const Head& read, const Size& size) {
  chooser.estimator.define(read.member.relation.name, size, read.member.columns);
}

void assumeRows(Chooser& chooser, const Head& read, double rows) {
  assume(chooser, read, Size{rows, read.size.distinct}.atMost(rows));
}

/// The last size of `read` at which the rule's best order changes.
std::optional<double> turningPointOf(Chooser& chooser, const Plan& rule, const Head& read) {
  const Costs& costs = chooser.costs;
  const auto orderAt = [&](double rows) {
    assumeRows(chooser, read, rows);
    return orderJoin(joinIn(freshCopyOf(rule))->inputs, {}, {}, 1, chooser.model).inputs;
  };
  double mostRows = 1;
  for (const Var& name : read.member.columns) mostRows *= read.size.distinctIn(name);

  std::optional<double> turningPoint;
  // A plan that is forced into rounds starts from one row.
  double rows = chooser.options.fixpoints == FixpointMethod::Rounds
                    ? 1
                    : std::max(1.0, costs.thresholds.smallRelation);
  for (std::vector<size_t> order = orderAt(rows);
       (rows *= costs.ratios.sizeStep) <= std::min(mostRows, costs.effort.largestTrial);) {
    if (const std::vector<size_t> next = orderAt(rows); std::exchange(order, next) != next)
      turningPoint = rows;
  }
  assume(chooser, read, read.size);
  return turningPoint;
}

}  // namespace

void proposeBySize(Chooser& chooser, const Plan& rule, const Head& head,
                   const std::vector<Head>& members, choice::Block& block) {
  const auto read = std::ranges::find_if(
      members, [&](const Head& each) { return rule.reads(each.member.relation.name); });
  const Join* joined = joinIn(rule);
  // The new rows come first, so there is a choice only among two further inputs.
  const bool hasChoice = read != members.end() && joined && joined->inputs.size() >= 3;
  const auto turningPoint = hasChoice ? turningPointOf(chooser, rule, *read) : std::nullopt;
  if (!turningPoint) return propose(chooser, rule, head, block);

  choice::BySize choice{read->placed.id, static_cast<uint64_t>(*turningPoint / 2)};
  assumeRows(chooser, *read, *turningPoint / chooser.costs.ratios.sizeStep);
  propose(chooser, freshCopyOf(rule), head, choice.ifSmall);
  assumeRows(chooser, *read, *turningPoint);
  propose(chooser, freshCopyOf(rule), head, choice.ifLarge);
  assume(chooser, *read, read->size);
  block.emplace_back(std::move(choice));
}

}  // namespace trivium::plan

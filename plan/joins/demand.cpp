// An input that is computed ahead of its join need only have rows for the terms that will reach it.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/choose/storing.h"
#include "plan/joins/eager_counts.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// A fixpoint that would be searched many times for the same terms becomes a table of its rows for
/// those that the earlier inputs have.
Plan searchedOnce(const Joining& join, size_t turn) {
  Chooser& chooser = join.chooser;
  Properties& properties = chooser.properties;
  const Plan& input = join.inputs[turn];
  if (!join.standsAlone || join.request.stopsEarly || input.getIf<Distinct>() ||
      properties.fixpointsIn(input) == 0)
    return input;
  const Plan before =
      ir::join({join.inputs.begin(), join.inputs.begin() + static_cast<ptrdiff_t>(turn)});
  std::vector<Var> keys = input.schema().names();
  std::erase_if(keys, [&](const Var& name) {
    return !before.schema().binds(name) || !input.schema().binds(name);
  });
  const VarSet given(keys.begin(), keys.end());
  // The earlier inputs are evaluated twice, which must not double again with each fixpoint.
  if (keys.empty() || properties.hasKey(before, given) || properties.fixpointsIn(before) > 1 ||
      properties.mayVary(before) || input.isVolatile() || properties.mustStream(before) ||
      properties.mustStream(input))
    return input;

  const Plan wanted =
      distinct(project(filter(before, allOf(conditionsOn(before, join.conditions))), keys));
  CostModel& model = chooser.model;
  const double calls = join.steps.site.calls;
  const double rowsPerCall = chooser.size(input).rowsPer(given);
  const double cost = model.cost(wanted, {}) + calls * rowsPerCall +
                      chooser.size(wanted).rows *
                          (model.cost(input, given) + chooser.costs.perRow.store * rowsPerCall);
  if (chooser.options.reduction == Reduce::Auto &&
      cost >= model.evaluation(input, given, calls).cost)
    return input;
  return storeAsRelation(chooser, ir::join({wanted, input}), input.schema().names(), given);
}

bool holdsAggregate(const Plan& plan) {
  return plan.getIf<Aggregate>() || std::ranges::any_of(childrenOf(plan.node()), holdsAggregate);
}

/// Rows whose `columns` hold all the terms that those of `plan` do, whatever the row at hand is.
/// They may be evaluated a second time, and hold no aggregate, which would ask for terms in turn.
std::optional<Plan> coverOf(Chooser& chooser, const Plan& plan, const VarSet& columns) {
  if (const auto* applied = plan.getIf<Apply>();
      applied && applied->kind == ApplyKind::Optional &&
      std::ranges::all_of(columns, [&](const Var& name) { return keepsColumn(*applied, name); }))
    return coverOf(chooser, applied->input, columns);
  if (const auto* projected = plan.getIf<Project>()) {
    const std::optional<Plan> below = coverOf(chooser, projected->input, columns);
    return below ? std::optional(project(*below, {columns.begin(), columns.end()})) : std::nullopt;
  }
  const auto* read = plan.getIf<Read>();
  if (read && chooser.rowSources.contains(read->relation.name)) {
    const Apply& source = chooser.rowSources.at(read->relation.name);
    const auto rows = coverOf(chooser, source.input, {source.passed.begin(), source.passed.end()});
    return rows ? std::optional(instantiate(*rows, source.passed, read->operands)) : std::nullopt;
  }
  Properties& properties = chooser.properties;
  const bool isRepeatable = !chooser.catalog.readsRow(plan) && !properties.mayVary(plan) &&
                            !plan.makesCalls() && !properties.mustStream(plan);
  return isRepeatable && !holdsAggregate(plan) ? std::optional(plan) : std::nullopt;
}

/// `plan`, in which the aggregates whose keys it hands on see only the rows that match `wanted`.
Plan withGroupsFor(Chooser& chooser, const Plan& plan, const Plan& wanted) {
  const auto isBound = [&](const Column& each) {
    return plan.schema().typeOf(each.name) == CellType{};
  };
  if (!std::ranges::all_of(wanted.schema(), isBound)) return plan;
  const auto below = [&](const Plan& child) { return withGroupsFor(chooser, child, wanted); };
  if (plan.getIf<Project>() || plan.getIf<Filter>() || plan.getIf<Extend>() ||
      plan.getIf<Distinct>() || plan.getIf<Union>() || plan.getIf<Order>())
    return mapChildren(plan, below);
  const auto* op = plan.getIf<Aggregate>();
  const auto isKey = [&](const Column& each) {
    return std::ranges::count(op->keys, each.name) > 0;
  };
  const auto isCountedAhead = [&](const Reduction& each) {
    return chooser.countedAhead.contains(each.output);
  };
  if (!op || !std::ranges::all_of(wanted.schema(), isKey) ||
      std::ranges::any_of(op->reductions, isCountedAhead) || measuresRanges(*op) ||
      plan.makesCalls() || chooser.catalog.depthOf(wanted) > chooser.catalog.depthOf(plan))
    return plan;

  const Costs& costs = chooser.costs;
  const Plan narrow = join({wanted, op->input});
  const double whole = chooser.model.cost(op->input, {});
  const bool pays = whole > costs.thresholds.morePipelines +
                                costs.ratios.sweepAdvantage * chooser.model.cost(narrow, {});
  return pays || chooser.options.reduction == Reduce::On
             ? Plan(Aggregate{narrow, op->keys, op->reductions})
             : plan;
}

/// The input at `turn`, with only the groups that the earlier inputs can ask for.
Plan groupedOnDemand(const Joining& join, size_t turn) {
  const Plan& input = join.inputs[turn];
  if (!holdsAggregate(input)) return input;
  std::vector<Plan> covers;
  for (const Plan& earlier : std::span(join.inputs).first(turn)) {
    if (auto cover = coverOf(join.chooser, earlier, earlier.schema().nameSet()))
      covers.push_back(*std::move(cover));
  }
  const Plan before = ir::join(covers);
  std::vector<Var> keys = input.schema().names();
  std::erase_if(keys, [&](const Var& name) {
    return before.schema().typeOf(name) != CellType{} || input.schema().typeOf(name) != CellType{};
  });
  if (keys.empty()) return input;
  const Plan wanted =
      distinct(project(filter(before, allOf(conditionsOn(before, join.conditions))), keys));
  return withGroupsFor(join.chooser, input, wanted);
}

}  // namespace

Plan restricted(const Joining& join, size_t turn) {
  const Plan& input = join.inputs[turn];
  if (join.chooser.options.reduction == Reduce::Off || turn == 0 || isLeaf(input)) return input;
  const Plan narrow = groupedOnDemand(join, turn);
  return narrow.identity() != input.identity() ? narrow : searchedOnce(join, turn);
}

}  // namespace trivium::plan

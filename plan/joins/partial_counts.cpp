#include "plan/joins/partial_counts.h"

#include <algorithm>

#include "ir/analysis/alternatives.h"
#include "ir/build.h"
#include "plan/joins/eager_counts.h"

namespace trivium::plan {

using namespace ir;

namespace {

struct SignedPart {
  Plan rows;
  bool isAdded;
};

/// Whether it says that two terms differ which come from different inputs.
bool separatesInputs(const Expr& condition, const Alternative& whole) {
  const auto* negated = condition.argumentsOf(Function::Not);
  const auto* sides = negated ? negated->front().argumentsOf(Function::SameTerm) : nullptr;
  if (!sides) return false;
  const Plan joined = join(whole.inputs);
  const auto isTerm = [&](const Expr& side) {
    return side.getIf<Var>() && typeOf(side, joined.schema()) == CellType{};
  };
  return std::ranges::all_of(*sides, isTerm) &&
         std::ranges::none_of(whole.inputs, [&](const Plan& input) {
           return std::ranges::includes(input.schema().nameSet(), columnsOf(condition));
         });
}

/// Returns whether the parts are no more than `most`.
bool addParts(const Plan& plan, bool isAdded, size_t most, std::vector<SignedPart>& parts) {
  const auto isJoin = [](const Plan& part) { return part.getIf<Join>() != nullptr; };
  auto alternatives = alternativesAround(plan, isJoin, false, most);
  return alternatives && std::ranges::all_of(*alternatives, [&](Alternative& each) {
           const auto found = std::ranges::find_if(each.conditions, [&](const Expr& condition) {
             return separatesInputs(condition, each);
           });
           if (found == each.conditions.end()) {
             parts.push_back({each.rows(), isAdded});
             return parts.size() <= most;
           }
           const Expr agree = found->argumentsOf(Function::Not)->front();
           each.conditions.erase(found);
           if (!addParts(each.rows(), isAdded, most, parts)) return false;
           each.conditions.push_back(agree);
           return addParts(each.rows(), !isAdded, most, parts);
         });
}

}  // namespace

std::optional<Plan> asSumOfCounts(Chooser& chooser, const Aggregate& op) {
  const auto countsRows = [&](const Reduction& each) {
    return each.reducer == Reducer::Count && each.distinctOn.empty() &&
           (!each.input || op.input.schema().binds(*each.input));
  };
  const Costs& costs = chooser.costs;
  const bool isForced = chooser.options.reduction == Reduce::On;
  if (op.reductions.empty() || !std::ranges::all_of(op.reductions, countsRows) ||
      chooser.options.reduction == Reduce::Off || op.input.size() > costs.effort.reshapedPlan ||
      chooser.properties.mayVary(op.input) || op.input.makesCalls() ||
      chooser.properties.mustStream(op.input))
    return std::nullopt;
  const double listing = chooser.model.cost(op.input, {});
  std::vector<SignedPart> parts;
  if ((!isForced && listing < costs.thresholds.morePipelines) ||
      !addParts(project(op.input, op.keys), true, costs.effort.alternatives, parts) ||
      parts.size() < 2)
    return std::nullopt;

  const Var count = freshName("count");
  const Var share = freshName("share");
  std::vector<Plan> shares;
  double cost = 0;
  bool countsAhead = false;
  for (const auto& [rows, isAdded] : parts) {
    const Aggregate counted{rows, op.keys, {{count, Reducer::Count}}};
    const auto weighted = withEagerCounts(counted, chooser.model, isForced);
    countsAhead |= weighted.has_value();
    cost +=
        costs.thresholds.morePipelines + (weighted ? weighted->cost : chooser.model.cost(rows, {}));
    shares.push_back(
        extend(Plan(counted), share,
               isAdded ? column(count) : call(Function::Multiply, {column(count), integer(-1)})));
  }
  if (!countsAhead || (!isForced && costs.ratios.sweepAdvantage * cost > listing))
    return std::nullopt;
  Aggregate total{unionOf(shares), op.keys};
  for (const Reduction& each : op.reductions)
    total.reductions.push_back({each.output, Reducer::Sum, share});
  const Expr hasRows = call(Function::Less, {integer(0), column(op.reductions.front().output)});
  return filter(Plan(std::move(total)), op.keys.empty() ? allOf({}) : hasRows);
}

}  // namespace trivium::plan

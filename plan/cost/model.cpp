#include "plan/cost/model.h"

#include <algorithm>

#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/traverse.h"
#include "plan/cost/join_order.h"

namespace trivium::plan {

using namespace ir;

namespace {

VarSet boundAmong(VarSet columns, const Plan& plan) {
  std::erase_if(columns, [&](const Var& name) { return !plan.schema().binds(name); });
  return columns;
}

}  // namespace

double CostModel::cost(const Plan& plan, const VarSet& given) {
  const VarSet bound = boundAmong(given, plan);
  Known& entry = known_.try_emplace(plan.identity(), Known{plan}).first->second;
  if (const auto found = entry.costs.find(bound); found != entry.costs.end()) return found->second;
  return entry.costs[bound] = std::min(costs.guesses.mostRows, computeCost(plan, bound));
}

double CostModel::costOfCalls(const Plan& plan, const VarSet& given, double calls) {
  if (const auto* projected = plan.getIf<Project>())
    return costOfCalls(projected->input, given, calls);
  if (const auto* filtered = plan.getIf<Filter>())
    return costOfCalls(filtered->input, given, calls);
  const auto* joined = plan.getIf<Join>();
  return joined ? orderJoin(joined->inputs, {}, given, calls, *this).cost
                : calls * cost(plan, given);
}

double CostModel::costOfStoring(const Plan& plan) {
  return cost(plan, {}) + costs.perRow.store * estimator.size(plan).rows;
}

Evaluation CostModel::evaluation(const Plan& plan, const VarSet& given, double calls) {
  const double inPlace = calls * cost(plan, given);
  const bool hasKeys =
      !boundAmong(given, plan).empty() ||
      std::ranges::none_of(given, [&](const Var& name) { return plan.schema().has(name); });
  if ((isLeaf(plan) && hasKeys) || estimator.reads(plan, Role::CurrentRow) ||
      properties.mustStream(plan))
    return {inPlace, false};
  // A table also finds its rows by a column that may be unbound.
  const double matches = estimator.size(plan).rowsPer(hasKeys ? boundAmong(given, plan) : given);
  const double stored = costOfStoring(plan) + calls * (costs.perRow.lookup + matches);
  // Without bindings to pass in, a second call would only repeat the first, so one must be certain.
  const bool repeats = given.empty() && calls > 1;
  return stored < inPlace || repeats ? Evaluation{stored, true} : Evaluation{inPlace, false};
}

double CostModel::computeCost(const Plan& plan, const VarSet& given) {
  const double lookup = costs.perRow.lookup;
  const double rows = estimator.size(plan).rowsPer(given);
  if (isLeaf(plan)) return lookup + rows;
  if (const auto* joined = plan.getIf<Join>())
    return orderJoin(joined->inputs, {}, given, 1, *this).cost;
  if (plan.getIf<Fixpoint>()) return costOfFixpoint(plan, given);
  if (const auto* applied = plan.getIf<Apply>()) {
    return cost(applied->input, given) +
           estimator.size(applied->input).rowsPer(boundAmong(given, applied->input)) *
               (lookup + estimator.size(applied->body).rows);
  }
  // What is computed once whatever the bindings costs each further call a look-up only.
  if (plan.getIf<Aggregate>() || plan.getIf<Order>() || plan.getIf<Slice>()) return lookup + rows;
  if (plan.getIf<Let>() || plan.getIf<Loop>()) return cost(*bodyOf(plan), given);
  if (const auto* unique = plan.getIf<Distinct>(); unique && given.size() == plan.schema().size())
    return lookup +
           cost(unique->input, given) / std::max(1.0, estimator.size(unique->input).rowsPer(given));
  double sum = 0;
  if (const auto* unique = plan.getIf<Distinct>(); unique && !isLeaf(unique->input)) {
    const double inTable =
        rows > costs.thresholds.rowsInCache ? costs.perRow.insertOutOfCache() : lookup;
    sum = (given.empty() ? inTable : 1) * estimator.size(unique->input).rowsPer(given);
  }
  for (const Plan& child : childrenOf(plan.node())) sum += cost(child, given);
  return sum;
}

double CostModel::costOfFixpoint(const Plan& fixpoint, const VarSet& given) {
  const Fixpoint& op = *fixpoint.getIf<Fixpoint>();
  const Read* read = soleRead(op);
  if (!read || !properties.linearForm(fixpoint)) return cost(op.body, given);
  const std::vector<bool>& stable = properties.linearForm(fixpoint)->stable;
  const Member& member = op.members.front();
  const bool isReversed = properties.reversalFor(fixpoint, given) != nullptr;
  VarSet fixed;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    if (isKnown(read->operands[i], given) && (stable[i] || isReversed))
      fixed.insert(member.columns[i]);
  }
  const double perRow = costs.perRow.lookup + estimator.size(member.step).rows /
                                                  std::max(1.0, estimator.size(member.seed).rows);
  return cost(member.seed, fixed) +
         estimator.sizeOfMember(fixpoint, member).rowsPer(fixed) * perRow;
}

}  // namespace trivium::plan

// Brings the conditions that link the inputs of a join to a form that its methods can use.

#include <algorithm>

#include "ir/build.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Whether no one of the plans has all that the expression reads.
bool spans(const Expr& expr, const std::vector<Plan>& plans) {
  const VarSet columns = columnsOf(expr);
  return std::ranges::none_of(plans, [&](const Plan& plan) {
    return std::ranges::all_of(columns, [&](const Var& name) { return plan.schema().has(name); });
  });
}

bool isComparison(const Expr& condition) {
  const auto* applied = condition.getIf<Call>();
  return applied && (applied->function == Function::SameTerm ||
                     (applied->function >= Function::Equal &&
                      applied->function <= Function::TotalLessOrEqual));
}

/// Whether a method of joining can use it, or it needs none.
bool hasMethod(const Expr& condition, const std::vector<Plan>& parts) {
  if (const auto* cases = condition.argumentsOf(Function::Or))
    return std::ranges::all_of(*cases, [&](const Expr& each) { return hasMethod(each, parts); });
  const std::vector<Expr> conjuncts = conjunctsOf(condition);
  const auto links = [&](const Expr& each) { return spans(each, parts); };
  return std::ranges::none_of(conjuncts, links) ||
         std::ranges::any_of(conjuncts,
                             [&](const Expr& each) { return links(each) && isComparison(each); });
}

std::vector<Expr> disjunctsOf(const Expr& condition) {
  const auto* cases = condition.argumentsOf(Function::Or);
  if (!cases) return {condition};
  std::vector<Expr> all;
  for (const Expr& each : *cases) std::ranges::move(disjunctsOf(each), std::back_inserter(all));
  return all;
}

/// True where the condition is false or an error.
Expr fails(const Expr& condition) {
  return call(Function::Coalesce, {negation(condition), constant(Term::boolean(true))});
}

}  // namespace

std::optional<Plan> asUnionOfJoins(Chooser& chooser, const Plan& plan,
                                   const std::vector<Expr>& conditions, const Request& request) {
  const auto isDisjunction = [](const Expr& each) { return each.argumentsOf(Function::Or); };
  if (std::ranges::none_of(conditions, isDisjunction) ||
      std::ranges::any_of(conditions, isVolatile) || chooser.properties.mayVary(plan) ||
      plan.makesCalls() || chooser.options.reduction == Reduce::Off)
    return std::nullopt;
  std::vector<Plan> parts;
  double apart = 0;
  for (std::vector<Plan> left = plan.getIf<Join>()->inputs; !left.empty();) {
    const Plan& part = parts.emplace_back(join(takeComponent(left)));
    apart += chooser.model.cost(part, {}) +
             chooser.costs.perRow.insertOutOfCache() * chooser.size(part).rows;
  }
  // One is enough to link the parts, and splitting by each would multiply the joins.
  const auto found = std::ranges::find_if(conditions, [&](const Expr& each) {
    return isDisjunction(each) && spans(each, parts) && hasMethod(each, parts) &&
           disjunctsOf(each).size() <= chooser.costs.effort.alternatives;
  });
  if (found == conditions.end()) return std::nullopt;
  const std::vector<Expr> cases = disjunctsOf(*found);
  const double cost =
      static_cast<double>(cases.size()) * (apart + chooser.costs.thresholds.morePipelines);
  if (chooser.options.reduction == Reduce::Auto &&
      cost > chooser.model.costOfCalls(plan, request.given, request.site.calls))
    return std::nullopt;

  std::vector<Expr> common;
  for (const Expr& each : conditions) {
    if (&each == &*found) continue;
    common.push_back(isDisjunction(each) && spans(each, parts) ? negation(fails(each)) : each);
  }
  std::vector<Plan> branches;
  for (const Expr& each : cases) {
    branches.push_back(filter(plan, allOf({each, allOf(common)})));
    common.push_back(fails(each));
  }
  return unionOf(branches);
}

std::optional<Plan> withJoinConditionsFirst(const Filter& op, const Costs& costs) {
  std::vector<const Extend*> chain;
  for (const auto* each = op.input.getIf<Extend>(); each; each = each->input.getIf<Extend>())
    chain.push_back(each);
  if (chain.empty()) return std::nullopt;
  const Plan& below = chain.back()->input;
  const auto* filtered = below.getIf<Filter>();
  const Plan& plain = filtered ? filtered->input : below;
  const auto* joined = plain.getIf<Join>();
  if (!joined || op.input.isVolatile() || chain.size() > costs.effort.inlinedExtends)
    return std::nullopt;
  std::vector<Expr> early, late;
  for (const Expr& condition : conjunctsOf(op.condition)) {
    Expr inlined = condition;
    for (const Extend* each : chain)
      inlined = replaceColumns(inlined, [&](const Var& name) {
        return name == each->column ? each->value : column(name);
      });
    if (!isVolatile(inlined) && spans(inlined, joined->inputs) &&
        hasMethod(inlined, joined->inputs)) {
      early.push_back(inlined);
    } else {
      late.push_back(condition);
    }
  }
  if (early.empty()) return std::nullopt;
  if (filtered) early.push_back(filtered->condition);
  Plan rows = filter(plain, allOf(early));
  for (; !chain.empty(); chain.pop_back())
    rows = extend(rows, chain.back()->column, chain.back()->value);
  return filter(rows, allOf(late));
}

}  // namespace trivium::plan

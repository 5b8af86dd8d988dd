#include "plan/recursion/rule_body.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

bool isFilteredJoin(const Plan& plan) {
  const auto* op = plan.getIf<Filter>();
  return op && op->input.getIf<Join>();
}

/// Adds to `body` what lies in and below `plan`.
bool collectBody(const Catalog& catalog, const Plan& plan, RuleBody& body) {
  if (const auto* op = plan.getIf<Join>()) {
    body.inputs = op->inputs;
    return std::ranges::all_of(op->inputs, [&](Plan input) {
      if (catalog.isFixed(input)) return true;
      while (worksRowByRow(input)) input = childrenOf(input.node()).front();
      return isLeaf(input);
    });
  }
  if (const auto* op = plan.getIf<Apply>()) {
    const auto isFixed = [&](const RelationName& name) {
      if (name == op->row) return true;
      const Placed* placed = catalog.placeOf(name);
      return placed && placed->depth == 0;
    };
    body.readAbove.insert(op->passed.begin(), op->passed.end());
    body.onlyPicks &= op->kind == ApplyKind::Anti || op->kind == ApplyKind::Semi;
    return std::ranges::all_of(op->body.freeRelations(), isFixed) &&
           collectBody(catalog, op->input, body);
  }
  if (const auto* op = plan.getIf<Extend>()) {
    const Var* source = op->value.getIf<Var>();
    if (op->column == body.key) body.key = source ? std::optional(*source) : std::nullopt;
    body.readAbove.merge(columnsOf(op->value));
    body.onlyPicks &= source || op->value.getIf<Term>();
  } else if (const auto* projected = plan.getIf<Project>()) {
    body.readAbove.insert(projected->columns.begin(), projected->columns.end());
  } else if (isFilteredJoin(plan)) {
    body.conditions = conjunctsOf(plan.getIf<Filter>()->condition);
  } else if (const auto* filtered = plan.getIf<Filter>()) {
    body.readAbove.merge(columnsOf(filtered->condition));
  } else {
    return false;
  }
  return collectBody(catalog, childrenOf(plan.node()).front(), body);
}

}  // namespace

bool worksRowByRow(const Plan& plan) {
  return plan.getIf<Project>() || plan.getIf<Filter>() || plan.getIf<Extend>();
}

std::optional<RuleBody> bodyOf(Chooser& chooser, const Plan& rule, const std::optional<Var>& key) {
  if (chooser.properties.mayVary(rule) || rule.isVolatile() || rule.makesCalls() ||
      chooser.properties.fixpointsIn(rule) > 0)
    return std::nullopt;
  RuleBody body{.key = key, .readAbove = rule.schema().nameSet()};
  const auto isNew = [&](const Plan& input) { return chooser.estimator.reads(input, Role::Delta); };
  if (!collectBody(chooser.catalog, rule, body) || body.inputs.size() < 2 ||
      std::ranges::count_if(body.inputs, isNew) != 1)
    return std::nullopt;
  body.delta = std::ranges::find_if(body.inputs, isNew) - body.inputs.begin();
  return body;
}

Plan withBody(const Plan& rule, const Plan& rows) {
  if (rule.getIf<Join>() || isFilteredJoin(rule)) return rows;
  if (const auto* op = rule.getIf<Apply>()) {
    Apply applied = *op;
    applied.input = withBody(op->input, rows);
    return Plan(std::move(applied));
  }
  return mapChildren(rule, [&](const Plan& input) { return withBody(input, rows); });
}

}  // namespace trivium::plan

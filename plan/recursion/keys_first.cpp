// Arranges a rule whose head is a pair. The textbook order starts at each new pair, and so jumps
// between the sets of all keys. Finding the affected keys first lets the rest of the rule run for
// one key at a time, with its duplicates caught in one bitmap that stays in the cache.

#include <algorithm>
#include <deque>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/choose/storing.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The fewest inputs that lead from a column in `from` to `goal`, and have no column in `avoided`.
std::optional<std::vector<size_t>> routeTo(const Var& goal, const VarSet& from,
                                           const std::vector<Plan>& inputs, const VarSet& avoided) {
  std::map<Var, std::vector<size_t>> routes;
  std::deque<Var> queue(from.begin(), from.end());
  for (const Var& name : from) routes[name];
  for (; !queue.empty() && !routes.contains(goal); queue.pop_front()) {
    for (size_t input = 0; input < inputs.size(); ++input) {
      const Schema& schema = inputs[input].schema();
      if (!schema.has(queue.front()) ||
          std::ranges::any_of(avoided, [&](const Var& name) { return schema.has(name); }))
        continue;
      for (const Column& each : schema) {
        const auto [route, isNew] = routes.emplace(each.name, routes.at(queue.front()));
        if (!isNew) continue;
        route->second.push_back(input);
        queue.push_back(each.name);
      }
    }
  }
  return routes.contains(goal) ? std::optional(routes.at(goal)) : std::nullopt;
}

Plan keysOf(const Plan& leaf, const Var& key) { return distinct(ignoringAllBut(leaf, {key})); }

Plan joinGroupedBy(Chooser& chooser, const Join& rule, const Plan& plan, const Var& key,
                   const VarSet& needed) {
  std::vector<Plan> rest = rule.inputs;
  const auto found = std::ranges::find_if(
      rest, [&](const Plan& input) { return chooser.estimator.reads(input, Role::Delta); });
  const Read* read = found == rest.end() ? nullptr : found->getIf<Read>();
  if (!read || read->operands.size() != 2 || found->schema().size() != 2 ||
      !std::ranges::all_of(rest, &Schema::hasOnlyBoundTerms, &Plan::schema))
    return plan;
  const Plan& delta = rule.inputs[found - rest.begin()];
  const Var first = std::get<Var>(read->operands[0]);
  const Var second = std::get<Var>(read->operands[1]);
  rest.erase(found);
  const auto after = [&](std::vector<Plan> front) {
    front.insert(front.end(), rest.begin(), rest.end());
    return join(front);
  };
  if (key == first) return after({keysOf(delta, key), delta});

  // If only the delta's key leads to the head's, its lists need not be looked at until afterwards.
  std::optional<std::vector<size_t>> route = routeTo(key, {first}, rest, {second});
  const bool leavesLists = route.has_value();
  if (!route) route = routeTo(key, {first, second}, rest, {});
  if (!route) return plan;
  // In a cycle, a long route lists far more keys than the other ways round let through.
  if (route->size() > 2 && !columnsOnCycles(rule.inputs, {}).empty()) return plan;
  std::vector<Plan> finding = {leavesLists ? keysOf(delta, first) : delta};
  std::ranges::sort(*route, std::greater());
  for (const size_t input : *route) {
    finding.push_back(rest[input]);
    rest.erase(rest.begin() + static_cast<ptrdiff_t>(input));
  }
  Plan affected = join(finding);
  const double fanOut = chooser.costs.ratios.rowsPerKey;
  if (leavesLists) {
    rest.insert(rest.begin(), delta);
  } else if (chooser.size(plan).rows < fanOut * chooser.size(affected).rows) {
    // Too little follows the key to be worth a stage of its own, but few rows are worth sorting.
    if (chooser.size(plan).rows > fanOut * chooser.size(delta).rows) return plan;
    affected = plan;
    rest.clear();
  }

  std::vector<Var> columns = {key};
  for (const Column& each : affected.schema()) {
    const auto has = [&](const Plan& input) { return input.schema().has(each.name); };
    if (each.name != key && (needed.contains(each.name) || std::ranges::any_of(rest, has)))
      columns.push_back(each.name);
  }
  if (route->size() > 1) affected = distinct(project(affected, columns));
  const Plan stored = storeAsRelation(chooser, affected, columns, {columns.begin(), columns.end()});
  chooser.estimator.define(stored.getIf<Read>()->relation.name, chooser.size(affected), columns,
                           Role::Delta);
  return after({keysOf(stored, key), distinct(stored)});
}

}  // namespace

Plan groupedBy(Chooser& chooser, const Plan& rule, const Var& key, VarSet needed) {
  if (rule.isVolatile() || !rule.schema().has(key)) return rule;
  if (const auto* joined = rule.getIf<Join>())
    return joinGroupedBy(chooser, *joined, rule, key, needed);
  if (const auto* op = rule.getIf<Apply>(); op && op->input.schema().binds(key)) {
    Apply applied = *op;
    needed.insert(op->passed.begin(), op->passed.end());
    if (op->kind != ApplyKind::Anti && op->kind != ApplyKind::Semi) return rule;
    applied.input = groupedBy(chooser, op->input, key, needed);
    return Plan(std::move(applied));
  }
  Var source = key;
  if (const auto* projected = rule.getIf<Project>()) {
    needed.insert(projected->columns.begin(), projected->columns.end());
  } else if (const auto* filtered = rule.getIf<Filter>()) {
    needed.merge(columnsOf(filtered->condition));
  } else if (const auto* extended = rule.getIf<Extend>()) {
    needed.merge(columnsOf(extended->value));
    if (extended->column == key && extended->value.getIf<Var>())
      source = *extended->value.getIf<Var>();
  } else {
    return rule;
  }
  return mapChildren(rule,
                     [&](const Plan& input) { return groupedBy(chooser, input, source, needed); });
}

}  // namespace trivium::plan

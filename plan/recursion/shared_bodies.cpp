// A rule with several heads reaches the planner as several rules. Their join is done once.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// A rule whose head only picks terms.
struct Parts {
  Plan body;
  std::vector<Expr> cells;
};

bool isLongJoin(const Plan& body, const Costs& costs) {
  if (const auto* op = body.getIf<Filter>()) return isLongJoin(op->input, costs);
  if (const auto* op = body.getIf<Apply>())
    return (op->kind == ApplyKind::Anti || op->kind == ApplyKind::Semi) &&
           isLongJoin(op->input, costs);
  const auto* op = body.getIf<Join>();
  return op && op->inputs.size() >= costs.effort.inputsWorthSharing &&
         std::ranges::all_of(op->inputs, [](const Plan& input) { return isLeaf(input); }) &&
         body.schema().hasOnlyBoundTerms();
}

std::optional<Parts> partsOf(const Proposal& rule, const Costs& costs) {
  Parts parts{rule.rows};
  for (const Var& name : rule.targets.front().columns) parts.cells.push_back(column(name));
  const auto isKnown = [&](const Expr& cell) {
    const Var* name = cell.getIf<Var>();
    return name ? parts.body.schema().has(*name) : cell.getIf<Term>() != nullptr;
  };
  while (std::ranges::all_of(parts.cells, isKnown)) {
    if (const auto* projected = parts.body.getIf<Project>()) {
      parts.body = Plan(projected->input);
    } else if (const auto* extended = parts.body.getIf<Extend>()) {
      std::ranges::replace(parts.cells, column(extended->column), extended->value);
      parts.body = Plan(extended->input);
    } else {
      const bool isShareable =
          !mayVary(rule.rows) && !rule.rows.isVolatile() && !rule.rows.makesCalls();
      return isShareable && isLongJoin(parts.body, costs) ? std::optional(parts) : std::nullopt;
    }
  }
  return std::nullopt;
}

Origin originOf(const Plan& body) {
  if (const auto* op = body.getIf<Filter>()) return originOf(op->input);
  if (const auto* op = body.getIf<Apply>()) return originOf(op->input);
  return body.getIf<Join>()->inputs.front().origin();
}

Proposal united(const std::vector<std::pair<const Head*, Parts>>& rules) {
  const Plan& body = rules.front().second.body;
  const std::vector<Var> shared = body.schema().names();
  std::vector<std::pair<Var, Expr>> cells;
  std::vector<Proposal::Target> targets;
  for (const auto& [head, parts] : rules) {
    const std::vector<Var> own = parts.body.schema().names();
    Proposal::Target target{.head = head, .origin = originOf(parts.body)};
    for (const Expr& cell : parts.cells) {
      const Var* name = cell.getIf<Var>();
      cells.emplace_back(target.columns.emplace_back(freshName("head")),
                         name ? column(shared[std::ranges::find(own, *name) - own.begin()]) : cell);
    }
    targets.push_back(std::move(target));
  }
  // The loops are arranged for the first.
  const auto isPair = [](const Proposal::Target& each) { return each.columns.size() == 2; };
  if (const auto pair = std::ranges::find_if(targets, isPair); pair != targets.end())
    std::swap(targets.front(), *pair);
  return {select(body, cells), std::move(targets)};
}

}  // namespace

std::vector<Proposal> withBodiesShared(std::vector<Proposal> rules, const Costs& costs) {
  std::vector<Proposal> fewer;
  // By the position of the first among `fewer`.
  std::map<size_t, std::vector<std::pair<const Head*, Parts>>> alike;
  std::map<std::string, size_t> positions;
  for (Proposal& rule : rules) {
    if (std::optional<Parts> parts = partsOf(rule, costs)) {
      const std::string text = fingerprint(parts->body, parts->body.schema().names());
      const auto [known, isNew] = positions.emplace(text, fewer.size());
      alike[known->second].emplace_back(rule.targets.front().head, *std::move(parts));
      if (!isNew) continue;
    }
    fewer.push_back(std::move(rule));
  }
  for (const auto& [position, group] : alike) {
    if (group.size() > 1) fewer[position] = united(group);
  }
  return fewer;
}

}  // namespace trivium::plan

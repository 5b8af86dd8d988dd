// Splits a member of a fixpoint by a column that can hold only a few known terms. A temporary graph
// thus becomes one binary relation for each of its predicates.

#include <algorithm>
#include <map>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

constexpr size_t kMostParts = 32;

/// All terms that a position can hold: each branch puts a constant there, or copies what is there.
std::set<Term> termsAt(const Member& member, size_t position) {
  const Var& name = member.columns[position];
  std::set<Term> terms;
  for (const Plan* rows : {&member.seed, &member.step}) {
    for (const Plan& branch : branchesOf(*rows)) {
      if (const auto term = constantIn(branch, name)) {
        terms.insert(*term);
      } else if (!copies(branch, name, member.relation.name, position)) {
        return {};
      }
    }
  }
  // Parts must not overlap, as those of a parameter and another term might.
  if (terms.size() > 1 && std::ranges::any_of(terms, isParameter)) return {};
  return terms;
}

Plan rowsWith(const Plan& rows, const Member& member, size_t position, const Term& term) {
  const Var& name = member.columns[position];
  std::vector<Plan> branches;
  for (const Plan& branch : branchesOf(rows)) {
    const std::optional<Term> known = constantIn(branch, name);
    if (known.value_or(term) == term)
      branches.push_back(known ? branch : filter(branch, sameTerm(column(name), constant(term))));
  }
  return project(branches.empty() ? nothing(rows.schema()) : unionOf(branches),
                 without(member.columns, position));
}

Plan split(Fixpoint op, size_t number, size_t position, const std::set<Term>& terms) {
  const Member whole = op.members[number];
  op.members = without(op.members, number);
  std::map<Term, RelationName> names;
  for (const Term& term : terms) {
    names.emplace(term, nameOfPart(whole, term));
    op.members.push_back({{names.at(term), without(whole.relation.cells, position)},
                          without(whole.columns, position),
                          rowsWith(whole.seed, whole, position, term),
                          rowsWith(whole.step, whole, position, term),
                          whole.keyed});
  }
  const bool wasSole = op.members.size() == 1 && op.body.getIf<Read>();
  const Plan result = withMappedChildren(std::move(op), [&](const Plan& child) {
    return replaceReads(child, whole.relation.name, [&](const Read& read) {
      std::vector<Plan> parts;
      for (const auto& [term, name] : names) {
        const Plan part = readWithout(read, position, term, name);
        if (!isNothing(part)) parts.push_back(part);
      }
      return parts.empty() ? nothing(Plan(read).schema()) : unionOf(parts);
    });
  });
  return wasSole ? sinkInto(*result.getIf<Fixpoint>(), result.getIf<Fixpoint>()->body) : result;
}

/// `rows` are those of the enclosing Applys. A fixpoint that reads one must keep a single member.
Plan splitAll(const Plan& original, RelationSet rows) {
  if (const auto* applied = original.getIf<Apply>()) rows.insert(applied->row);
  Plan plan = mapChildren(original, [&](const Plan& child) { return splitAll(child, rows); });
  const auto* op = plan.getIf<Fixpoint>();
  if (!op || plan.isVolatile()) return plan;
  const size_t mostParts = readsAny(plan, rows) || op->derivesOnce ? 1 : kMostParts;
  for (size_t number = 0; number < op->members.size(); ++number) {
    for (size_t position = 0; position < op->members[number].keyColumns(); ++position) {
      const std::set<Term> terms = termsAt(op->members[number], position);
      if (!terms.empty() && terms.size() <= mostParts) return split(*op, number, position, terms);
    }
  }
  return plan;
}

}  // namespace

Plan splitByConstant(const Plan& plan, const PassContext& /*context*/) {
  return splitAll(plan, {});
}

}  // namespace trivium::ir

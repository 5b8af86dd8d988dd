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

Plan split(Fixpoint op, size_t number, size_t position, const std::set<Term>& terms) {
  const Member whole = op.members[number];
  op.members = without(op.members, number);
  std::map<Term, RelationName> names;
  for (const Term& term : terms) {
    names.emplace(term, nameOfPart(whole, term));
    op.members.push_back(
        partOf(whole, position, term, names.at(term), [](const Plan& /*branch*/) { return true; }));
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

std::optional<Plan> splitByFewTerms(const Plan& plan, bool readsRow) {
  if (plan.isVolatile()) return std::nullopt;
  const auto* op = plan.getIf<Fixpoint>();
  const size_t mostParts = readsRow || op->derivesOnce ? 1 : kMostParts;
  for (size_t number = 0; number < op->members.size(); ++number) {
    for (size_t position = 0; position < op->members[number].keyColumns(); ++position) {
      const std::set<Term> terms = termsAt(op->members[number], position);
      if (!terms.empty() && terms.size() <= mostParts) return split(*op, number, position, terms);
    }
  }
  return std::nullopt;
}

}  // namespace

Plan splitByConstant(const Plan& plan, const PassContext& /*context*/) {
  return rewriteFixpoints(plan, splitByFewTerms);
}

}  // namespace trivium::ir

// Gives a relation of its own to each term that the rules name in one position of a member, and one
// to all other terms. So a temporary graph becomes a relation for each predicate that its rules
// mention, although some of them have a variable there. The data mostly shows that this variable is
// none of those predicates, and then its rule stays as simple as it was.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/possible_rows.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

constexpr size_t kMostNamedTerms = 64;
/// Of the fixpoint's operators. Beyond that, the variables are too free for the parts to help.
constexpr size_t kMostGrowth = 3;

/// Empty unless most recursive reads name a term there, and not all the same.
std::set<Term> termsNamedAt(const Fixpoint& op, const Member& member, size_t position) {
  std::set<Term> terms;
  ptrdiff_t majority = 0;
  for (const Member& reader : op.members) {
    for (const Read& read : readsOf(reader.step, member.relation.name)) {
      const auto* term = std::get_if<Term>(&read.operands[position]);
      if (term) terms.insert(*term);
      majority += term ? 1 : -1;
    }
  }
  if (majority < 0 || terms.size() < 2) return {};
  for (const Plan& rule : branchesOf(member.step)) {
    if (const std::optional<Term> term = constantIn(rule, member.columns[position]))
      terms.insert(*term);
  }
  if (terms.size() > kMostNamedTerms || std::ranges::any_of(terms, isParameter)) return {};
  return terms;
}

class Splitter {
 public:
  Splitter(const Fixpoint& op, size_t number, size_t position, const std::set<Term>& terms,
           const Statistics& statistics)
      : op_(op),
        number_(number),
        whole_(op.members[number]),
        position_(position),
        possible_(op, statistics),
        others_{freshName(whole_.relation.name), whole_.relation.cells} {
    for (const Term& term : terms) names_.emplace(term, nameOfPart(whole_, term));
  }

  Plan split() {
    Fixpoint parts = op_;
    parts.members = without(op_.members, number_);
    for (const auto& [term, name] : names_) {
      parts.members.push_back(partOf(whole_, position_, term, name, [&](const Plan& branch) {
        return possible_.mayHave(branch, {{splitColumn(), term}});
      }));
    }
    parts.members.push_back(
        {others_, whole_.columns, otherRows(whole_.seed), otherRows(whole_.step)});
    return withMappedChildren(std::move(parts),
                              [&](const Plan& child) { return readingParts(child, child); });
  }

 private:
  const Var& splitColumn() const { return whole_.columns[position_]; }

  Plan otherRows(const Plan& rows) {
    std::vector<Plan> branches;
    for (const Plan& branch : branchesOf(rows)) {
      const std::optional<Term> known = constantIn(branch, splitColumn());
      if (known && names_.contains(*known)) continue;
      std::vector<Expr> differences;
      for (const auto& [term, name] : names_) {
        if (possible_.mayHave(branch, {{splitColumn(), term}}))
          differences.push_back(negation(sameTerm(column(splitColumn()), constant(term))));
      }
      branches.push_back(filter(branch, allOf(std::move(differences))));
    }
    return project(branches.empty() ? nothing(rows.schema()) : unionOf(branches), whole_.columns);
  }

  /// Only those rows of the plan matter that are part of a row of `context`.
  Plan readingParts(const Plan& plan, const Plan& context) {
    if (!plan.reads(whole_.relation.name)) return plan;
    const auto* read = plan.getIf<Read>();
    if (!read) {
      return mapChildren(plan, [&](const Plan& child) {
        return readingParts(child, plan.getIf<Join>() && child.getIf<Read>() ? plan : child);
      });
    }
    const Operand& operand = read->operands[position_];
    const Var* variable = std::get_if<Var>(&operand);
    const auto* named = std::get_if<Term>(&operand);
    std::vector<Plan> parts;
    if (!named || !names_.contains(*named))
      parts.emplace_back(Read{others_, read->operands, read->origin});
    for (const auto& [term, name] : names_) {
      if (variable && !possible_.mayHave(context, {{*variable, term}})) continue;
      if (Plan part = readWithout(*read, position_, term, name); !isNothing(part))
        parts.push_back(std::move(part));
    }
    return unionOf(parts);
  }

  const Fixpoint& op_;
  size_t number_;
  const Member& whole_;
  size_t position_;
  PossibleRows possible_;
  std::map<Term, RelationName> names_;
  Relation others_;
};

std::optional<Plan> splitByNamedTerms(const Plan& plan, const Statistics& statistics) {
  const auto* op = plan.getIf<Fixpoint>();
  if (op->maxRounds || op->derivesOnce || hasKeyedMember(*op)) return std::nullopt;
  for (size_t number = 0; number < op->members.size(); ++number) {
    const Member& member = op->members[number];
    for (size_t position = 0; position < member.columns.size(); ++position) {
      if (member.relation.cells[position] != CellType{}) continue;
      const std::set<Term> terms = termsNamedAt(*op, member, position);
      if (terms.empty() || mayVary(plan) || plan.makesCalls()) continue;
      Plan parts = Splitter(*op, number, position, terms, statistics).split();
      if (parts.size() <= kMostGrowth * plan.size()) return parts;
    }
  }
  return std::nullopt;
}

}  // namespace

Plan splitByReads(const Plan& plan, const PassContext& context) {
  return rewriteFixpoints(plan, [&](const Plan& fixpoint, bool readsRow) {
    return readsRow ? std::nullopt : splitByNamedTerms(fixpoint, context.statistics);
  });
}

}  // namespace trivium::ir

#include "ir/rules/rule.h"

#include <algorithm>

#include "ir/traverse.h"
#include "support/control/checkpoint.h"
#include "support/parameter.h"
#include "support/vocabulary.h"

namespace trivium::ir::rules {
namespace {

Operand baseGraph() { return Term::fromText(std::string(kStatedGraphText)); }

void addPremises(const Plan& plan, bool isNegated, std::vector<Premise>& premises) {
  if (const auto* scan = plan.getIf<Scan>(); scan && !scan->graph)
    return premises.push_back({patternOf(*scan), isNegated});
  if (const auto* applied = plan.getIf<Apply>()) {
    addPremises(applied->input, isNegated, premises);
    return addPremises(applied->body, isNegated || applied->kind == ApplyKind::Anti, premises);
  }
  for (const Plan& child : childrenOf(plan.node())) addPremises(child, isNegated, premises);
}

/// Nothing for what may yet be any term.
std::optional<Term> knownTerm(const Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term && !isParameter(*term) ? std::optional(*term) : std::nullopt;
}

/// Visits the entries whose key may be the term of `operand`.
template <class Entries, class Visit>
void forEachCandidate(const Entries& entries, const Operand& operand, const Visit& visit) {
  const std::optional<Term> term = knownTerm(operand);
  if (!term) {
    for (const auto& [key, entry] : entries) visit(entry);
    return;
  }
  for (const std::optional<Term>& key : {term, std::optional<Term>()}) {
    if (const auto found = entries.find(key); found != entries.end()) visit(found->second);
  }
}

}  // namespace

Plan scanOf(const Pattern& pattern) { return Plan(Scan{pattern[0], pattern[1], pattern[2]}); }

Pattern patternOf(const Scan& scan) { return {scan.subject, scan.predicate, scan.object}; }

Plan groundScan(const Pattern& pattern) {
  return Plan(Scan{pattern[0], pattern[1], pattern[2], baseGraph()});
}

bool isGround(const Scan& scan) { return scan.graph == baseGraph(); }

std::vector<Premise> premisesOf(const Plan& plan) {
  std::vector<Premise> premises;
  addPremises(plan, false, premises);
  return premises;
}

bool unifies(const Pattern& pattern, const Pattern& head, const VarSet& freshNodes) {
  // Positions that a repeated variable ties together get one number.
  std::array<size_t, 3> tie = {0, 1, 2};
  for (const Pattern* side : {&pattern, &head}) {
    for (size_t i = 0; i < 3; ++i) {
      for (size_t j = 0; j < i; ++j) {
        if (std::holds_alternative<Var>((*side)[i]) && (*side)[i] == (*side)[j])
          std::ranges::replace(tie, size_t{tie[i]}, size_t{tie[j]});
      }
    }
  }
  std::array<const Operand*, 3> settled{};
  for (const Pattern* side : {&pattern, &head}) {
    for (size_t i = 0; i < 3; ++i) {
      const Operand& operand = (*side)[i];
      const auto* name = std::get_if<Var>(&operand);
      const auto* term = std::get_if<Term>(&operand);
      const bool isFresh = name && side == &head && freshNodes.contains(*name);
      if (!isFresh && (!term || isParameter(*term))) continue;
      if (settled[tie[i]] && *settled[tie[i]] != operand) return false;
      settled[tie[i]] = &operand;
    }
  }
  return true;
}

HeadIndex::HeadIndex(std::span<const Rule> rules) : rules_(rules) {
  for (size_t rule = 0; rule < rules.size(); ++rule) {
    for (size_t triple = 0; triple < rules[rule].head.size(); ++triple) {
      const Pattern& head = rules[rule].head[triple];
      byPredicateAndObject_[knownTerm(head[1])][knownTerm(head[2])].push_back({rule, triple});
    }
  }
}

std::vector<Conclusion> HeadIndex::unifyingWith(const Pattern& pattern) const {
  checkpoint();
  std::vector<Conclusion> found;
  forEachCandidate(byPredicateAndObject_, pattern[1], [&](const auto& byObject) {
    forEachCandidate(byObject, pattern[2], [&](const std::vector<Conclusion>& candidates) {
      for (const Conclusion& each : candidates) {
        const Rule& rule = rules_[each.rule];
        if (unifies(pattern, rule.head[each.triple], rule.freshNodes)) found.push_back(each);
      }
    });
  });
  return found;
}

}  // namespace trivium::ir::rules

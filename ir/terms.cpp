#include "ir/terms.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

using TermMap = std::function<Term(const Term&)>;

Expr mapTerms(const Expr& expr, const TermMap& change) {
  if (const auto* term = expr.getIf<Term>()) return constant(change(*term));
  if (!expr.getIf<Call>()) return expr;
  Call applied = *expr.getIf<Call>();
  for (Expr& argument : applied.arguments) argument = mapTerms(argument, change);
  return Expr(std::move(applied));
}

/// One for each candidate that `term` may be.
std::vector<Expr> equalities(const Term& term, const std::vector<Term>& candidates) {
  std::vector<Expr> tests;
  for (const Term& candidate : candidates) {
    if (mayBeSame(term, candidate)) tests.push_back(sameTerm(constant(term), constant(candidate)));
  }
  return tests;
}

}  // namespace

Plan mapTerms(const Plan& plan, const TermMap& change) {
  const auto changeOperand = [&](const Operand& operand) {
    const auto* term = std::get_if<Term>(&operand);
    return term ? change(*term) : operand;
  };
  if (const auto leaf = mapOperands(plan, changeOperand)) return *leaf;
  Node node = plan.node();
  if (auto* op = std::get_if<Filter>(&node)) op->condition = mapTerms(op->condition, change);
  if (auto* op = std::get_if<Extend>(&node)) op->value = mapTerms(op->value, change);
  if (auto* op = std::get_if<Slice>(&node); op && op->counts)
    op->counts = {change(op->counts->offset), change(op->counts->limit)};
  auto* external = std::get_if<External>(&node);
  if (auto* remote = external ? std::get_if<EndpointCall>(&external->call.target) : nullptr)
    std::ranges::transform(remote->terms, remote->terms.begin(), change);
  if (auto* op = std::get_if<Values>(&node)) {
    for (auto& row : op->rows) {
      for (std::optional<Term>& cell : row) {
        if (cell) cell = change(*cell);
      }
    }
  }
  return withMappedChildren(std::move(node),
                            [&](const Plan& child) { return mapTerms(child, change); });
}

std::set<Term> termsOf(const Plan& plan) {
  std::set<Term> terms;
  mapTerms(plan, [&](const Term& term) { return *terms.insert(term).first; });
  return terms;
}

Plan ifAmong(const Term& term, const std::vector<Term>& candidates, const Plan& rows) {
  if (std::ranges::count(candidates, term) > 0) return rows;
  const std::vector<Expr> tests = equalities(term, candidates);
  if (tests.empty()) return nothing(rows.schema());
  return filter(rows, anyOf(tests));
}

Plan unlessAmong(const Term& term, const std::vector<Term>& candidates, const Plan& rows) {
  if (std::ranges::count(candidates, term) > 0) return nothing(rows.schema());
  std::vector<Expr> tests = equalities(term, candidates);
  for (Expr& test : tests) test = negation(test);
  return filter(rows, allOf(std::move(tests)));
}

}  // namespace trivium::ir

#pragma once

#include "frontend/datalog/checked.h"

namespace trivium::frontend::datalog {

struct LooseVariable {
  std::string name;  ///< As it is written, so not unique. A result has none.
  TypeId type;
  Span span;  ///< Its first mention.
};

/// A rule with types, whose body is in no order yet. So it has equations in place of Assignment and
/// Unpack, its atoms take any term, and its aggregates list no locals.
struct LooseRule {
  Rule rule;  ///< Without variables.
  std::vector<LooseVariable> variables;
};

inline Term variableTerm(VariableId id, const std::vector<LooseVariable>& variables) {
  return {variables[id].type, Variable{id}};
}

inline Literal equation(Term left, Term right) {
  return {Constraint{Comparator::Equal, std::move(left), std::move(right)}};
}

/// Null unless the literal is a constraint that can bind one of its sides.
inline const Constraint* asEquation(const Literal& literal) {
  const auto* constraint = std::get_if<Constraint>(&literal.form);
  return constraint && constraint->comparator <= Comparator::EqualFloat ? constraint : nullptr;
}

/// `rule` with those of `variables` that it mentions, which keep their order.
LooseRule withOwnVariables(Rule rule, const std::vector<LooseVariable>& variables);

/// Adds equations that hold exactly if `left = right` does, by comparing the constructors that
/// both sides show. Returns false if they cannot hold.
bool splitEquation(const Term& left, const Term& right, Body& equations);

/// Splits equations, and makes one of two variables that are equal. Returns false if the body
/// cannot hold.
bool simplify(LooseRule& loose);

}  // namespace trivium::frontend::datalog

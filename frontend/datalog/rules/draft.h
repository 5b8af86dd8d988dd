#pragma once

// A rule with one head and a conjunction for its body, before it has types.
//
// Variables go by name. Those that are made up have a `#` and a number, which no program can write:
// `#1` holds a result, `_#2` was a `_`, and `x#3` is an `x` that is local to an aggregate.

#include <set>

#include "frontend/datalog/checked.h"
#include "frontend/datalog/syntax/ast.h"

namespace trivium::frontend::datalog {

using NameSet = std::set<std::string>;

/// No term of a goal holds a `range` or an aggregate, and a Wildcard is only an atom's argument.
struct Goal {
  enum class Form { Atom, Constraint, Range, Aggregate };

  Form form;
  Span span;
  /// Of a range or an aggregate, the first is the variable for the result.
  std::vector<ast::Term> terms;
  RelationId relation = 0;
  bool isNegated = false;
  Comparator comparator{};

  Aggregator aggregator{};
  std::vector<Goal> body;
  std::string value;        ///< The variable that the body equates with the aggregated term.
  NameSet inValue;          ///< The variables of that term.
  bool countsRows = false;  ///< Whether rows that differ only under a `_` count apart.
  NameSet parameters, witnesses;

  const std::string& result() const { return terms.front().name.text; }
};

struct Draft {
  Goal head;
  std::optional<Goal> dominator;
  std::vector<Goal> body;
  Span span;
};

/// The name as the program has it, which is empty for a result.
inline std::string writtenName(const std::string& name) { return name.substr(0, name.find('#')); }

inline bool isNamed(const std::string& name) {
  return !name.starts_with('#') && !name.starts_with("_#");
}

/// Calls `visit` on `term` and on each term inside it.
template <class AstTerm, class Visit>
void forEachPart(AstTerm& term, const Visit& visit) {
  visit(term);
  for (auto& operand : term.operands) forEachPart(operand, visit);
}

/// Calls `visit` on the ast::Name of each variable in the terms, but not in the body, of a goal.
template <class AnyGoal, class Visit>
void forEachName(AnyGoal& goal, const Visit& visit) {
  for (auto& term : goal.terms) {
    forEachPart(term, [&](auto& part) {
      if (part.form == ast::Term::Form::Variable) visit(part.name);
    });
  }
}

/// Calls `visit` on `goal` and on each goal inside it.
template <class AnyGoal, class Visit>
void forEachGoal(AnyGoal& goal, const Visit& visit) {
  visit(goal);
  for (auto& inner : goal.body) forEachGoal(inner, visit);
}

}  // namespace trivium::frontend::datalog

#pragma once

#include <set>
#include <string>
#include <vector>

#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

/// Visits all that lies below a part of the AST. An override calls its base to go further down.
class Walker {
 public:
  virtual ~Walker() = default;

  virtual void walkQuery(const Query& query);
  virtual void walkGroup(const Group& group);
  virtual void walkElement(const Element& element);
  virtual void walkExpression(const Expression& expression);
  /// Sees the variables of triples, GRAPH, SERVICE, BIND, VALUES and expressions.
  virtual void visitVariable(const Variable& /*variable*/) {}

 private:
  void visitNode(const Node& node);
};

/// The expressions directly below `expression`.
const std::vector<Expression>& operandsOf(const Expression& expression);
/// Those of SELECT, HAVING and ORDER BY, which are evaluated after grouping.
std::vector<const Expression*> resultExpressionsOf(const Query& query);

/// Variables in the order of their first appearance, without blank nodes.
class VariableList {
 public:
  void add(const Variable& variable);
  void add(const VariableList& others);
  bool contains(const std::string& name) const { return names_.contains(name); }
  const Variable* find(const std::string& name) const;

  auto begin() const { return variables_.begin(); }
  auto end() const { return variables_.end(); }
  /// In the order of the text, though the triples inside `[ … ]` come before the one around them.
  std::vector<Variable> asWritten() const;
  /// "did you mean `?x`?" if `other` is likely a misspelling of one of them, else nothing.
  std::string suggestFor(const Variable& other) const;

 private:
  std::vector<Variable> variables_;
  std::set<std::string> names_;
};

/// The variables that a pattern can bind (SPARQL 1.1, 18.2.1).
VariableList variablesInScope(const Element& element);
VariableList variablesInScope(const Group& group);
/// Those that the result expressions of `query` start from: after grouping, and with its VALUES.
VariableList variablesBeforeSelect(const Query& query);
/// The columns of a SELECT, or all that another form of query can use.
VariableList resultVariables(const Query& query);

/// Blank ones too. Those in a triple term come before its own.
std::vector<Variable> variablesOf(const Node& node);
std::vector<Variable> variablesOf(const Triple& triple);
/// The blank nodes of a template, once each.
std::vector<Variable> blanksIn(const std::vector<Triple>& triples);
/// Likewise its triple terms that are not constant, the innermost first.
std::vector<Variable> tripleTermsIn(const std::vector<Triple>& triples);

/// Every variable at any depth, also in filters and subqueries.
VariableList mentionedVariables(const Element& element);

/// The outermost aggregates in `expression`, leaving aside those of subqueries.
std::vector<const Expression*> aggregatesIn(const Expression& expression);
/// The variables that stand outside of aggregates and EXISTS.
VariableList unaggregatedVariables(const Expression& expression);
/// Where `query` first asks for groups, by GROUP BY or an aggregate, if it does.
std::optional<Span> findGrouping(const Query& query);

}  // namespace trivium::frontend::sparql

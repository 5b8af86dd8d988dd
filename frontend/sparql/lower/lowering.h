#pragma once

// The parts of SPARQL's lowering. A variable becomes the column of its name, and a parameter its
// value. Plans may have hidden columns besides.

#include <map>
#include <optional>
#include <vector>

#include "frontend/sparql/lower/dataset.h"
#include "frontend/sparql/walker.h"

namespace trivium::frontend::sparql {

/// What QVALUES and INCLUDE read, by name.
using Tables = std::map<std::string, Plan>;

/// What a pattern or an expression is lowered within.
struct Scope {
  Reporter& reporter;
  ActiveGraph graph;
  /// Inside EXISTS: reads the solution that is being tested.
  std::optional<Plan> outerRow;
  /// Inside a recursive clause: the relation that it defines.
  ir::RelationName growing;
  const Tables* tables = nullptr;
  /// Inside LATERAL: reads the solution on its left, as far as that can be seen here.
  std::optional<Plan> lateralRow;
  /// Then nothing may collect rows that depend on the solution.
  bool isInExists = false;
};

Operand operandOf(const Node& node);
/// The `rows` that match the triple terms among a pattern's ends, with the variables in those.
Plan matchingTripleTerms(Plan rows, const Node& subject, const Node& object);
/// The columns of `plan` that hold these variables.
std::vector<Var> columnsFor(const VariableList& variables, const Plan& plan);

Plan lowerGroup(const Group& group, const Scope& scope);
/// The rows of `row` joined with the solutions of `pattern`, all of which can see that row.
Plan lowerExists(const Group& pattern, const Plan& row, const Scope& scope);
/// The same for the row of a LATERAL, which subqueries can see too.
Plan lowerLateral(const Group& pattern, const Plan& row, const Scope& scope);
Plan lowerValues(const Values& values, const Scope& scope);
/// Exactly the columns of `variables`. That of a parameter holds its value.
Plan projectOn(Plan plan, const VariableList& variables);

/// The solutions of `query` after all its modifiers, with a column for each of its
/// resultVariables that can be bound.
Plan lowerSolutions(const Query& query, const Scope& scope);

/// Rows in no order, and the columns by which they can be put in that of ORDER BY.
struct Unsorted {
  Plan rows;
  std::vector<ir::SortKey> keys;
};

/// The solutions of an outermost SELECT, with a column for each of its resultVariables. If it
/// `keepsKeys`, they may have further columns for those.
Unsorted lowerUnsorted(const Query& query, const Scope& scope, bool keepsKeys);

/// Evaluates expressions on the rows of a plan, which grows by the columns that they need.
class Evaluation {
 public:
  /// The column that holds the value of each aggregate.
  using Aggregates = std::map<const Expression*, Var>;

  Evaluation(Plan plan, const Scope& scope, Aggregates aggregates = {})
      : plan_(std::move(plan)), scope_(scope), aggregates_(std::move(aggregates)) {}

  const Plan& plan() const { return plan_; }

  /// Keeps the rows for which all `conditions` hold.
  void filter(const std::vector<const Expression*>& conditions);
  void assign(const Var& name, const Expression& value);
  /// Gives a column another's name. The other one goes.
  void replace(const Var& name, const Var& by);
  /// A column that holds the value.
  Var columnFor(const Expression& value);
  void join(const Plan& other) { plan_ = ir::join({plan_, other}); }

 private:
  Expr lower(const Expression& expression);
  Expr lowerCall(const Call& call);
  Expr lowerMembership(const Membership& membership);
  Expr labelledBlank(const Expr& label);
  void applyExists(ir::ApplyKind kind, const Group& pattern, const Var& mark = {});
  Var store(const Expr& value);

  Plan plan_;
  const Scope& scope_;
  Aggregates aggregates_;
  std::optional<Var> solutionId_;
};

}  // namespace trivium::frontend::sparql

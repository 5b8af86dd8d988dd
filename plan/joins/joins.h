#pragma once

// A join's order is chosen first, then which of its scans are swept, and then its method.

#include "plan/joins/steps.h"

namespace trivium::plan {

/// A join while a method adds its steps.
struct Joining {
  Chooser& chooser;
  const Request& request;
  JoinSteps steps;
  /// In the order of the cheapest nested loops. A turn is a position in this.
  std::vector<ir::Plan> inputs;
  /// By turn: the rows expected after it, over the whole query.
  std::vector<double> rows;
  /// By turn: whether the row has been extended by the input.
  std::vector<bool> joined;
  /// By turn: for so many of its columns, the input is known to have rows with the bound terms.
  std::vector<size_t> checked;
  /// Those that are yet to be tested.
  std::vector<ir::Expr> conditions;
  /// Likewise: bit vectors with all the terms that a column can have in the result.
  std::map<ir::Var, ResourceId> sieves;
  /// It runs once, and no row is given to it.
  bool standsAlone = false;

  /// Extends the row by the input at `turn`, if possible sorted by `leading`.
  void joinWhole(size_t turn, const ir::VarSet& leading);
  /// Binds `name` to the terms that all the inputs at `turns` have for it.
  void intersect(const ir::Var& name, const std::vector<size_t>& turns);
  /// Adds the sieves and conditions that the row has become complete enough for.
  void testEarly();
  size_t boundColumnsAt(size_t turn) const;
};

/// Whether the inputs can be joined a variable at a time: they share only terms that are bound.
bool shareBoundTerms(const std::vector<ir::Plan>& inputs);

// The methods. Each adds steps until all inputs are joined and all conditions tested.

void joinPairwise(Joining& join);
void joinByVariables(Joining& join);
void joinShorterFirst(Joining& join);

/// Sweeps those scans whose terms would spare the loops enough dangling rows.
void reduce(Joining& join);
/// The input at `turn`, or one with only those of its rows that the earlier inputs can have a
/// partner for, if computing the others would cost more than finding that out.
ir::Plan restricted(const Joining& join, size_t turn);
/// Those of `conditions` that can be tested on the rows of `plan`, as often as one likes.
std::vector<ir::Expr> conditionsOn(const ir::Plan& plan, std::vector<ir::Expr> conditions);

/// If only an equality among the `conditions` links two large parts of a join: the same join, in
/// which they share a further column that they can be looked up by. The condition still decides.
std::optional<ir::Plan> withEqualityKeys(Chooser& chooser, const std::vector<ir::Plan>& inputs,
                                         const std::vector<ir::Expr>& conditions,
                                         const Request& request);
/// If the conditions bound a value in one large part of a join by the rest of it: a join that looks
/// up ranges in that part. The columns in `start` are given.
std::optional<Decision> joinByRanges(Chooser& chooser, const ir::Plan& plan,
                                     const std::vector<ir::Expr>& conditions,
                                     const ir::VarSet& start, const Request& request);
/// If only a disjunction links large parts of a join: the same rows as a join for each of its
/// cases, which leaves out those of the cases before it.
std::optional<ir::Plan> asUnionOfJoins(Chooser& chooser, const ir::Plan& plan,
                                       const std::vector<ir::Expr>& conditions,
                                       const Request& request);
/// If a filter links the inputs of a join by columns that are computed above that: the same rows,
/// with those conditions on the join itself.
std::optional<ir::Plan> withJoinConditionsFirst(const ir::Filter& op, const Costs& costs);

}  // namespace trivium::plan

#pragma once

#include "plan/planner.h"

namespace trivium::plan {

/// A join while its operators are added to a flow.
struct Joining {
  Flow& flow;
  const Request& request;
  /// In the order of the cheapest nested loops. A step is a position in this.
  std::vector<ir::Plan> inputs;
  /// By step: the rows expected after it, over the whole query.
  std::vector<double> rows;
  /// By step: whether the row has been extended by the input.
  std::vector<bool> joined;
  /// By step: for so many of its columns, the input is known to have rows with the bound terms.
  std::vector<size_t> checked;
  Bindings row;
  /// Those that are yet to be tested.
  std::vector<Expr> conditions;
  /// Likewise: bit vectors with all the terms that a column can have in the result.
  std::map<ir::Var, ResourceId> sieves;
  /// It runs once, and no row is given to it.
  bool standsAlone = false;
};

/// Those of `conditions` that can be tested on the rows of `plan`, as often as one likes.
std::vector<Expr> conditionsOn(const ir::Plan& plan, std::vector<Expr> conditions);

}  // namespace trivium::plan

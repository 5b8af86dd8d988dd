#pragma once

#include <vector>

#include "plan/estimator.h"

namespace trivium::plan {

struct JoinOrder {
  std::vector<size_t> inputs;
  /// After each input: the rows so far, for one call.
  std::vector<double> rows;
  /// Of all calls.
  double cost = 0;
};

/// The order of nested loops with the least expected work, for `calls` bindings of `given`. This is
/// dynamic programming over sets of inputs, which keeps only the best sets of each size.
/// `costsIfFirst`, if any, are what starting with each input adds to the work of later operators.
JoinOrder orderJoin(const std::vector<ir::Plan>& inputs, const std::vector<ir::Expr>& conditions,
                    const ir::VarSet& given, double calls, Estimator& estimator,
                    const std::vector<double>& costsIfFirst = {});

/// The columns that are left when those in one input only, and inputs that another covers, have
/// been taken away in turn. None if the join is acyclic. The `given` columns count as one more
/// input.
ir::VarSet columnsOnCycles(const std::vector<ir::Plan>& inputs, const ir::VarSet& given);

}  // namespace trivium::plan

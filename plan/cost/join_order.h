#pragma once

#include <vector>

#include "plan/cost/model.h"

namespace trivium::plan {

struct JoinOrder {
  std::vector<size_t> inputs;
  /// After each input: the rows so far, for one call.
  std::vector<double> rows;
  /// Of all calls.
  double cost = 0;
};

/// What lies around a join.
struct Surroundings {
  /// If any, what starting with each input adds to the work of later operators.
  std::vector<double> costsIfFirst;
  /// If not, an input that adds no column is only asked whether it has a row.
  bool duplicatesMatter = true;
  /// The order must start with these inputs.
  std::vector<size_t> first;
  /// One of many orders that are only candidates, so that time matters more than the last bit.
  bool isHasty = false;
};

/// The order of nested loops with the least expected work, for `calls` bindings of `given`. This is
/// dynamic programming over sets of inputs, which keeps only the best sets of each size.
JoinOrder orderJoin(const std::vector<ir::Plan>& inputs, const std::vector<ir::Expr>& conditions,
                    const ir::VarSet& given, double calls, CostModel& model,
                    Surroundings surroundings = {});

}  // namespace trivium::plan

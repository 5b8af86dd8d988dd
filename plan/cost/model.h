#pragma once

#include <map>

#include "plan/cost/estimator.h"

namespace trivium::plan {

/// The cheaper way to evaluate a plan many times.
struct Evaluation {
  /// The work of all the calls.
  double cost;
  /// Whether to compute the plan once and index it, instead of passing bindings into it.
  bool isStored;
};

/// Guesses work, in the unit of plan/cost/costs.h. Whatever weighs one plan against another asks
/// here.
struct CostModel {
  CostModel(const ir::Statistics& statistics, const Costs& costs)
      : costs(costs), estimator(statistics, costs, properties) {}

  /// The work of one evaluation with the `given` columns bound.
  double cost(const ir::Plan& plan, const ir::VarSet& given);
  /// That of so many, which share those inputs of a join that are computed once.
  double costOfCalls(const ir::Plan& plan, const ir::VarSet& given, double calls);
  /// That of computing the plan once, and indexing it.
  double costOfStoring(const ir::Plan& plan);
  Evaluation evaluation(const ir::Plan& plan, const ir::VarSet& given, double calls);

  const Costs& costs;
  Properties properties;
  Estimator estimator;

 private:
  struct Known {
    ir::Plan plan;  ///< Keeps the key, its address, from being reused.
    std::map<ir::VarSet, double> costs;
  };

  double computeCost(const ir::Plan& plan, const ir::VarSet& given);
  double costOfFixpoint(const ir::Plan& fixpoint, const ir::VarSet& given);

  std::map<const void*, Known> known_;
};

}  // namespace trivium::plan

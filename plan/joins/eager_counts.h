#pragma once

#include <optional>

#include "plan/cost/model.h"

namespace trivium::plan {

/// An aggregate whose input has counts in place of some of its join's inputs.
struct WeightedAggregate {
  /// Counts in an array.
  struct Stage {
    /// Offers each term of `key` and the sum of its weights, to later stages and to the aggregate.
    ir::Relation relation;
    ir::Plan rows;
    ir::Var key;
    ir::Expr weight;
    /// Made anew for each pivot. Such stages come last.
    bool isPerPivot;
  };

  ir::Aggregate aggregate;
  /// The terms of one column, if the input is to be evaluated for each in turn.
  std::optional<ir::Plan> pivots;
  std::vector<Stage> stages;
  /// The columns that hold the counts.
  ir::VarSet counts;
  double cost;
};

/// An aggregate over a join, without listing the join's rows.
///
/// Inputs that hang on to the rest by one column are replaced by a count of their rows for each of
/// its values, and the rows that remain weigh the product of their counts. Over a chain or a star
/// this takes time in proportion to the inputs. Fixing one column of a cycle leaves a chain, so the
/// same is then done for each of that column's terms. Gives nothing unless it pays, or is `forced`.
std::optional<WeightedAggregate> withEagerCounts(const ir::Aggregate& aggregate, CostModel& model,
                                                 bool forced);

/// Whether each group is a range of an index, and the size of that range is all that is asked.
bool measuresRanges(const ir::Aggregate& aggregate);

}  // namespace trivium::plan

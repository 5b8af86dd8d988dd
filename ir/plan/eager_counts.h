#pragma once

#include <optional>

#include "ir/plan/estimator.h"

namespace trivium::plan {

/// An aggregate over a join, without listing the join's rows.
///
/// Inputs that hang on to the rest by one column are replaced by a count of their rows for each of
/// its values, and the rows that remain weigh the product of their counts. Over a chain or a star
/// this takes time in proportion to the inputs. Gives nothing unless that pays, or is `forced`.
std::optional<ir::Plan> withEagerCounts(const ir::Aggregate& aggregate, Estimator& estimator,
                                        bool forced);

}  // namespace trivium::plan

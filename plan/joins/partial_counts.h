#pragma once

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// The same rows from the counts of plain joins, if those need not be listed to be counted. A union
/// counts as its arms do together, and `?a != ?b` as all rows less those in which the two agree.
std::optional<ir::Plan> asSumOfCounts(Chooser& chooser, const ir::Aggregate& op);

}  // namespace trivium::plan

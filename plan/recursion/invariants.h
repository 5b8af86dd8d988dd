#pragma once

// Joins in the pass of a loop. What does not change is computed ahead of the passes, and indexed
// there. What changes has no index, so the joins of a pass start from it.

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// The inputs of a join, with invariant ones joined ahead of the passes where that pays.
std::vector<ir::Plan> withInvariantsJoined(Chooser& chooser, std::vector<ir::Plan> inputs);

/// By input: the cost of indexing in each pass those that change, if the loops start at this one.
std::vector<double> costsOfIndexing(Chooser& chooser, const std::vector<ir::Plan>& inputs);

}  // namespace trivium::plan

#pragma once

// The leaves of a plan, as look-ups in the data, in stored rows and in the members of fixpoints.

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// The rows of `plan`, which lie in `placed` in the order of its columns.
Decision readPlaced(Chooser& chooser, const Placed& placed, const ir::Plan& plan,
                    const Request& request);

/// Each row of a plan once, if it is a leaf for which a sorted source makes that cheap.
std::optional<Decision> readDistinct(Chooser& chooser, const ir::Plan& plan,
                                     const Request& request);

/// Whether the plan is a leaf that can be read in any sorted order.
bool isSortable(Chooser& chooser, const ir::Plan& plan);

/// The rows of a sortable leaf that agree with `row`, sorted by the columns in `next`.
choice::Access rangeOf(Chooser& chooser, const ir::Plan& leaf, const ir::Schema& row,
                       const ir::VarSet& next);

/// Whether the plan is a Read of all rows of a member, within the member's rules.
bool isGrowing(const Catalog& catalog, const ir::Plan& plan);

}  // namespace trivium::plan

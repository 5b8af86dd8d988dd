#pragma once

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// For a projection of a join whose repeats nothing sees. If it hides where a closure starts: the
/// same set of rows from searches that each begin at all the starts which look alike from above.
/// Nothing if that would not pay.
std::optional<ir::Plan> withSharedSearch(Chooser& chooser, const ir::Plan& plan,
                                         const Request& request);

}  // namespace trivium::plan

#pragma once

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// For a projection of a join whose repeats nothing sees. If it hides where a closure starts, and
/// all that picks the starts: the same set of rows from one search that begins at all of them.
/// Nothing if that would not pay.
std::optional<ir::Plan> withSharedSearch(Chooser& chooser, const ir::Plan& plan,
                                         const Request& request);

}  // namespace trivium::plan

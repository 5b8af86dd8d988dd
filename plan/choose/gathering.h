#pragma once

// Triples lie by graph and predicate. A pattern that leaves one of those open can be read through
// an index of all its triples, which has to be sorted first, or be gathered from where they lie.

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// How to gather the rows of `plan`, if it is a pattern for which that costs less than sorting.
std::optional<choice::Access::Path> gatheringOf(Chooser& chooser, const ir::Plan& plan,
                                                const Request& request);

}  // namespace trivium::plan

#pragma once

#include "tools/console/arguments.h"
#include "tools/console/usage.h"

namespace trivium::cli {

/// The action, and the flags that only `trivium tensor` has.
Flags tensorFlags(Arguments& arguments);
void runTensor(const Arguments& arguments, const std::optional<Source>& query);

}  // namespace trivium::cli

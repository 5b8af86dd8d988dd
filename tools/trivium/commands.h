#pragma once

#include "tools/console/arguments.h"

namespace trivium::cli {

/// Throws Error.
void runCommand(const Arguments& arguments);

}  // namespace trivium::cli

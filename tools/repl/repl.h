#pragma once

#include "tools/console/arguments.h"

namespace trivium::cli {

/// Reads statements until the input ends, and returns the exit status. The limits hold for each
/// statement on its own.
int runRepl(const Arguments& arguments);

}  // namespace trivium::cli

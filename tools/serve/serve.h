#pragma once

#include "tools/console/arguments.h"
#include "tools/console/usage.h"

namespace trivium::serve {

cli::Flags serverFlags(Settings& settings);
/// Answers requests until a signal comes. Returns the exit status.
int runServer(const cli::Arguments& arguments);

}  // namespace trivium::serve

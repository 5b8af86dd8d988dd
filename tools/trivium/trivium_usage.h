#pragma once

#include "tools/console/arguments.h"
#include "tools/console/usage.h"

namespace trivium::cli {

/// The program's commands and their flags, which fill `arguments`.
Usage triviumUsage(Arguments& arguments);
/// By its position among those.
Command commandAt(size_t position);

}  // namespace trivium::cli

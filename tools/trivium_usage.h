#pragma once

#include "tools/arguments.h"
#include "tools/usage.h"

namespace trivium::cli {

/// The program's commands and their flags, which fill `arguments`.
Usage triviumUsage(Arguments& arguments);
/// By its position among those.
Command commandAt(size_t position);

}  // namespace trivium::cli

#pragma once

// `--engine spark`: the program hands over to the driver in the Python package.

#include "tools/console/arguments.h"
#include "tools/console/usage.h"

namespace trivium::cli {

Flags engineFlags(Arguments& arguments);
/// Those that only a query takes.
Flags sparkPlanFlags(Arguments& arguments);
/// Refuses the flags of one engine with the other.
void checkEngine(const Arguments& arguments);
/// Becomes the driver's process, or throws Error.
[[noreturn]] void runOnSpark(const Arguments& arguments, const std::optional<Source>& query);
/// `run` hands over likewise, and `explain` prints the SQL.
void runDatalogOnSpark(const Arguments& arguments, const Source& source);

}  // namespace trivium::cli

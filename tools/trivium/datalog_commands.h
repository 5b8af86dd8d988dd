#pragma once

#include "tools/console/arguments.h"
#include "tools/console/datalog_flags.h"

namespace trivium::cli {

/// How a Datalog program is read.
Flags programFlags(DatalogOptions& options);
/// The others that `run` shares with Soufflé, also those that it ignores or refuses.
Flags souffleFlags(Arguments& arguments);

/// Whether the command is about a Datalog program.
bool isAboutDatalog(const Arguments& arguments);
void runDatalog(const Arguments& arguments, const Source& source);

}  // namespace trivium::cli

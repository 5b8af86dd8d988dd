#pragma once

#include "tools/console/arguments.h"
#include "tools/console/flags.h"
#include "trivium/source.h"

namespace trivium::cli {

// Each throws Error.
/// Those that `load` and `update` share.
Flags changeReportFlags(Arguments& arguments);

void runLoad(const Arguments& arguments);
void runUpdate(const Arguments& arguments, const Source& update);
void runDump(const Arguments& arguments);
void runInfo(const Arguments& arguments);

}  // namespace trivium::cli

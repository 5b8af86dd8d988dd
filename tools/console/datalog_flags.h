#pragma once

// The flags that `trivium run` and the executable of a Datalog program have in common.

#include "tools/console/flags.h"

namespace trivium::cli {

Flag factFolderFlag(DatalogOptions& options);
/// `-D` and `-j`.
Flags outputAndJobFlags(Arguments& arguments);

}  // namespace trivium::cli

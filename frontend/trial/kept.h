#pragma once

// Writes relations into the graphs of frontend/kept_relation.h, and reads them back.

#include "frontend/trial/program.h"
#include "frontend/update.h"

namespace trivium::frontend::trial {

/// Replaces all that the program stores at once, so each relation sees the data as it was before.
LoweredUpdate lowerUpdate(const Program& program);

/// With the columns of kStored.
Plan readKept(const std::string& name, bool buildsWords);

}  // namespace trivium::frontend::trial

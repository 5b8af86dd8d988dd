#pragma once

#include <span>

#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

/// For the functions that isMath accepts.
Value calculateMath(Workspace& space, Function function, std::span<const Value> arguments);

}  // namespace trivium::rt

#pragma once

#include <string_view>

#include "runtime/values/workspace.h"

namespace trivium::rt {

/// XPath's cast of a bound value to a datatype that isCastTarget accepts.
Value cast(Workspace& space, Value value, std::string_view datatype);

}  // namespace trivium::rt

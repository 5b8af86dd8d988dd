#pragma once

#include <string>

#include "runtime/values/workspace.h"

namespace trivium::rt {

/// Bytes that compare as `orderValues` does, for a sorter that knows nothing of values. No key
/// starts with another, so inverting them reverses the order.
std::string sortKeyOf(Workspace& space, Value value);

}  // namespace trivium::rt

#pragma once

#include <string>

#include "runtime/values/workspace.h"

namespace trivium::rt {

/// Bytes that compare as `orderValues` does, for a sorter that knows nothing of values. No key
/// starts with another, so inverting them reverses the order.
std::string sortKeyOf(Workspace& space, Value value);

/// Function::Ranked: a string that sorts as the keys do, and ends in the value's text.
Value ranked(Workspace& space, std::span<const Value> arguments);
/// `entry` is the content of such a string.
TermView valueOfRanked(std::string_view entry);

}  // namespace trivium::rt

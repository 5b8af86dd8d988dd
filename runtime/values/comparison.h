#pragma once

#include <compare>

#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

/// SPARQL's Equal, Less and LessOrEqual on bound values: a Boolean, or an error.
Value compare(Workspace& space, Function function, Value a, Value b);
/// TotalEqual, TotalLess and TotalLessOrEqual on bound values.
bool compareTotally(Workspace& space, Function function, Value a, Value b);
/// Function::EqualityKey of a bound value.
Value equalityKeyOf(Workspace& space, Value value);
/// The order of ORDER BY. It agrees with Less wherever that is true.
std::weak_ordering orderValues(Workspace& space, Value a, Value b);
/// Where ORDER BY lists a value's family: as Kind does, but with blank nodes before IRIs, and with
/// all strings together.
int rankOf(Value value);

}  // namespace trivium::rt

#pragma once

#include "ir/algebra.h"

namespace trivium::ir {

/// The name of each relation that holds a change, and so few rows, starts with this.
inline const RelationName kChanged = "@changed";

}  // namespace trivium::ir

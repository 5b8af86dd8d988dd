#pragma once

#include "trivium/term.h"

namespace trivium {

/// An offset and a limit of which one is a parameter. When a run starts, both are integers from 0
/// on that fit in 63 bits.
struct RowCounts {
  Term offset, limit;
};

}  // namespace trivium

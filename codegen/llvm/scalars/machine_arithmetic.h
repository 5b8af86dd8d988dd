#pragma once

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// For a function that `isMachineArithmetic`.
Cell calculateByMachine(Context& c, Function function, const Row& arguments);

}  // namespace trivium::codegen

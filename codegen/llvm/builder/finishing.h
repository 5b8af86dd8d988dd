#pragma once

#include <cstddef>

namespace llvm {
class Function;
}  // namespace llvm

namespace trivium::codegen {

/// Makes a valid function of what was emitted. `resumptions` counts the places that subroutines
/// return to. If there are any, values may be used in blocks that their definition does not
/// dominate, as long as it has run by then.
///
/// Variables stay on the stack. The fast tier would put them back there between any two blocks.
void finishFunction(llvm::Function& function, size_t resumptions);

/// Puts the variables of a finished function in SSA form.
void promoteVariables(llvm::Function& function);

}  // namespace trivium::codegen

#pragma once

namespace llvm {
class Function;
}  // namespace llvm

namespace trivium::codegen {

/// Moves the body of a function into new functions of a bounded size, and leaves a loop that calls
/// them. A jump into another piece returns its target to that loop, and whatever outlives a block
/// lies in one record on the stack.
///
/// LLVM cannot be interrupted within a function, and its time grows faster than a function's size.
/// The function must have no phi nodes, and the pieces are not optimised.
void splitIntoPieces(llvm::Function& function);

void exemptFromOptimizing(llvm::Function& function);

}  // namespace trivium::codegen

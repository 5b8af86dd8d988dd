#pragma once

#include "codegen/llvm/builder/context.h"

namespace trivium::codegen {

/// Adds the main function and all pipelines to `module`.
void emitProgram(llvm::Module& module, const plan::Program& program, ConstantTable& constants);

/// Throws std::logic_error if the module is malformed.
void verify(const llvm::Module& module);

/// In LLVM's assembly language.
std::string textOf(const llvm::Module& module);

}  // namespace trivium::codegen

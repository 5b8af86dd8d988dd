#pragma once

#include "codegen/llvm/builder/context.h"

namespace trivium::codegen {

/// Adds the main function and all pipelines to `module`.
void emitProgram(llvm::Module& module, const plan::Program& program, ConstantTable& constants);

/// Throws std::logic_error if the module is malformed.
void verify(const llvm::Module& module);

/// In LLVM's assembly language.
std::string textOf(const llvm::Module& module);

uint32_t operatorsIn(const plan::Pipeline& pipeline);
/// Once all of the program is emitted.
rt::Manifest manifestOf(const plan::Program& program, const ConstantTable& constants);

}  // namespace trivium::codegen

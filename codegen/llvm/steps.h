#pragma once

#include "codegen/llvm/builder/context.h"

namespace trivium::codegen {

inline constexpr std::string_view kMainFunction = "query";

/// Adds the function of type rt::MainCode, which holds the order of the pipelines and the rounds.
void emitSteps(llvm::Module& module, const plan::Program& program, ConstantTable& constants);

}  // namespace trivium::codegen

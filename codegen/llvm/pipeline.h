#pragma once

#include <string>

#include "codegen/llvm/builder/context.h"

namespace trivium::codegen {

std::string nameOfPipeline(uint32_t number);

/// Adds a pipeline to `module`, as one function of type rt::PipelineCode.
void emitPipeline(llvm::Module& module, const plan::Program& program, uint32_t number,
                  ConstantTable& constants);

}  // namespace trivium::codegen

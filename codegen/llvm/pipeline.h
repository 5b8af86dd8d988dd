#pragma once

#include <string>

#include "codegen/llvm/builder/context.h"

namespace trivium::codegen {

std::string nameOfPipeline(uint32_t number);

/// Adds some pipelines to `module`, each as a function of type rt::PipelineCode.
void emitPipelines(llvm::Module& module, const plan::Program& program,
                   std::span<const uint32_t> numbers, ConstantTable& constants);

}  // namespace trivium::codegen

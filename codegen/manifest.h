#pragma once

// What the runtime is told of a program, besides its code.

#include "plan/program.h"
#include "runtime/exec/interface.h"

namespace trivium::codegen {

uint32_t operatorsIn(const plan::Pipeline& pipeline);

rt::Manifest manifestOf(const plan::Program& program, std::vector<Term> constants);

}  // namespace trivium::codegen

#pragma once

// Generated code as text. Any tier but Fast shows it optimised.

#include <string>

#include "codegen/jit.h"

namespace trivium::codegen {

std::string llvmText(const plan::Program& program, JitTier tier);

/// For this computer.
std::string assemblyText(const plan::Program& program, JitTier tier);

}  // namespace trivium::codegen

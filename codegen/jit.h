#pragma once

#include <memory>
#include <string>

#include "ir/plan/program.h"
#include "runtime/exec/interface.h"

namespace trivium::codegen {

enum class Tier {
  /// Starts fast, and compiles a pipeline again when it proves hot.
  Auto,
  Fast,
  Optimized,
};

/// A program as machine code in this process.
class CompiledProgram : public rt::Code {
 public:
  virtual const rt::Manifest& manifest() const = 0;
};

std::unique_ptr<CompiledProgram> compile(plan::Program program, Tier tier);

/// The program in LLVM's assembly language. Any tier but Fast shows it optimised.
std::string llvmText(const plan::Program& program, Tier tier);

}  // namespace trivium::codegen

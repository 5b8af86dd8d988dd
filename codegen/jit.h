#pragma once

#include <memory>
#include <string>

#include "plan/program.h"
#include "runtime/exec/interface.h"
#include "trivium/choices.h"

namespace trivium::codegen {

/// A program as machine code in this process.
class CompiledProgram : public rt::Code {
 public:
  virtual const plan::Program& program() const = 0;
  virtual const rt::Manifest& manifest() const = 0;
};

/// Compiles programs, and keeps the code of the latest ones. Code holds no constant, so programs
/// that differ only in those share it. Any thread may use it, and programs may outlive it.
class Jit {
 public:
  static constexpr size_t kUsualCapacity = 128;

  explicit Jit(size_t capacity = kUsualCapacity);
  ~Jit();

  std::unique_ptr<CompiledProgram> compile(plan::Program program, JitTier tier);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Compiles a small program and drops it, which leaves LLVM set up and its code in memory.
void warmUp();

}  // namespace trivium::codegen

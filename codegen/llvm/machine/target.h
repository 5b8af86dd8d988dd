#pragma once

#include <memory>
#include <string>

#include "codegen/cpu.h"

namespace llvm {
class LLVMContext;
class MemoryBuffer;
class Module;
class TargetMachine;
}  // namespace llvm

namespace trivium::codegen {

/// Must come before any use of LLVM's list of targets, which has no lock. Any thread may call it.
void registerNativeTarget();

/// Turns modules into machine code, quickly or well, and one at a time.
class Target {
 public:
  /// For this computer.
  explicit Target(bool optimizes);
  /// For an executable.
  Target(const Cpu& cpu, bool optimizes);
  ~Target();

  std::unique_ptr<llvm::Module> makeModule(llvm::LLVMContext& context) const;
  /// Runs the passes of this tier, if it has any.
  void optimize(llvm::Module& module) const;
  std::unique_ptr<llvm::MemoryBuffer> objectCode(llvm::Module& module) const;

  std::string assembly(llvm::Module& module) const;

 private:
  /// The passes that write machine code. Setting them up takes as long as a small module does.
  struct Emitter;

  bool optimizes_;
  std::unique_ptr<llvm::TargetMachine> machine_;
  mutable std::unique_ptr<Emitter> emitter_;
};

}  // namespace trivium::codegen

#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "codegen/llvm/builder/context.h"
#include "codegen/llvm/machine/linker.h"
#include "codegen/llvm/machine/target.h"

namespace trivium::codegen {

/// The back end of one tier. It takes long to set up, and compiles one module at a time.
class Backend {
 public:
  explicit Backend(bool optimizes) : optimizes_(optimizes) {}

  std::unique_ptr<llvm::Module> makeModule(llvm::LLVMContext& context);
  std::unique_ptr<llvm::MemoryBuffer> compile(llvm::Module& module);

 private:
  const Target& target();

  bool optimizes_;
  std::once_flag isSetUp_;
  std::mutex mutex_;
  std::optional<Target> target_;
};

struct Backends {
  Backend fast{false}, optimizing{true};
};

/// The functions of a program in this process, each in the best version so far.
class MachineCode {
 public:
  explicit MachineCode(size_t pipelines)
      : pipelines_(pipelines), isOptimized_(pipelines), isFinal_(pipelines) {}

  rt::MainCode main() const { return main_; }
  rt::PipelineCode pipeline(uint32_t number) const { return pipelines_[number]; }
  bool isOptimized(uint32_t number) const { return isOptimized_[number]; }

  /// Compiles those of the pipelines that have no version as good as is asked for. The first
  /// call compiles the main function too. It passes a checkpoint between modules of a bounded size.
  void improve(std::vector<uint32_t> numbers, const plan::Program& program,
               ConstantTable& constants, Backends& backends, bool optimizes);

 private:
  rt::MainCode main_ = nullptr;
  std::vector<std::atomic<rt::PipelineCode>> pipelines_;
  std::vector<std::atomic<bool>> isOptimized_;
  std::mutex improving_;
  /// It is optimised, or too large for that.
  std::vector<bool> isFinal_;
  Linker linker_;
};

}  // namespace trivium::codegen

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

/// The back end of one tier. It takes long to set up, and serves one thread at a time.
struct Backend {
  const bool optimizes;
  std::mutex mutex;
  std::optional<Target> target;
};

/// The functions of a program in this process, each in the best version so far.
class MachineCode {
 public:
  explicit MachineCode(size_t pipelines) : pipelines_(pipelines), isOptimized_(pipelines) {}

  rt::MainCode main() const { return main_; }
  rt::PipelineCode pipeline(uint32_t number) const { return pipelines_[number]; }
  bool isOptimized(uint32_t number) const { return isOptimized_[number]; }

  /// Compiles those of the pipelines that have no version as good as the back end's. The first
  /// call compiles the main function too.
  void improve(std::vector<uint32_t> numbers, const plan::Program& program,
               ConstantTable& constants, Backend& backend);

 private:
  rt::MainCode main_ = nullptr;
  std::vector<std::atomic<rt::PipelineCode>> pipelines_;
  std::vector<std::atomic<bool>> isOptimized_;
  std::mutex improving_;
  Linker linker_;
};

}  // namespace trivium::codegen

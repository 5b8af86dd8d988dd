#include "codegen/llvm/machine/machine_code.h"

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/MemoryBuffer.h>

#include "codegen/llvm/machine/partition.h"
#include "codegen/llvm/module.h"
#include "codegen/llvm/pipeline.h"
#include "codegen/llvm/steps.h"
#include "support/control/checkpoint.h"

namespace trivium::codegen {

std::unique_ptr<llvm::Module> Backend::makeModule(llvm::LLVMContext& context) {
  std::call_once(isSetUp_, [&] { target_.emplace(optimizes); });
  return target_->makeModule(context);
}

std::unique_ptr<llvm::MemoryBuffer> Backend::compile(llvm::Module& module) {
  const std::lock_guard compiling(mutex_);
  target_->optimize(module);
  return target_->objectCode(module);
}

void MachineCode::improve(std::vector<uint32_t> numbers, const plan::Program& program,
                          ConstantTable& constants, Backend& backend) {
  const std::lock_guard improving(improving_);
  std::erase_if(numbers, [&](uint32_t number) {
    return backend.optimizes ? isOptimized(number) : pipeline(number) != nullptr;
  });
  if (numbers.empty()) return;

  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  std::unique_ptr<llvm::Module> module = backend.makeModule(context);
  std::vector<std::string> names;
  if (!main_) emitSteps(*module, program, constants);
  emitPipelines(*module, program, numbers, constants);
  std::ranges::transform(numbers, std::back_inserter(names), nameOfPipeline);
  if (!main_) names.emplace_back(kMainFunction);

  std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects;
  for (std::unique_ptr<llvm::Module>& part : partition(std::move(module))) {
    checkpoint();
    verify(*part);
    objects.push_back(backend.compile(*std::exchange(part, nullptr)));
  }
  const std::vector<void*> addresses = linker_.load(std::move(objects), names);
  for (size_t i = 0; i < numbers.size(); ++i) {
    pipelines_[numbers[i]] = reinterpret_cast<rt::PipelineCode>(addresses[i]);
    isOptimized_[numbers[i]] = backend.optimizes;
  }
  if (!main_) main_ = reinterpret_cast<rt::MainCode>(addresses.back());
}

}  // namespace trivium::codegen

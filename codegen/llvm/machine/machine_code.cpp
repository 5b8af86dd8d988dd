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

const Target& Backend::target() {
  std::call_once(isSetUp_, [&] { target_.emplace(optimizes_); });
  return *target_;
}

std::unique_ptr<llvm::Module> Backend::makeModule(llvm::LLVMContext& context) {
  return target().makeModule(context);
}

std::unique_ptr<llvm::MemoryBuffer> Backend::compile(llvm::Module& module) {
  const std::lock_guard compiling(mutex_);
  target().optimize(module);
  return target().objectCode(module);
}

void MachineCode::improve(std::vector<uint32_t> numbers, const plan::Program& program,
                          ConstantTable& constants, Backends& backends, bool optimizes) {
  const std::lock_guard improving(improving_);
  std::erase_if(numbers, [&](uint32_t number) {
    return optimizes ? isFinal_[number] : pipeline(number) != nullptr;
  });
  if (numbers.empty()) return;

  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  std::unique_ptr<llvm::Module> module =
      (optimizes ? backends.optimizing : backends.fast).makeModule(context);
  std::vector<std::string> names;
  if (!main_) emitSteps(*module, program, constants);
  emitPipelines(*module, program, numbers, constants);
  std::ranges::transform(numbers, std::back_inserter(names), nameOfPipeline);
  std::vector<bool> isTooLarge(names.size());
  for (size_t i = 0; i < names.size(); ++i)
    isTooLarge[i] = module->getFunction(names[i])->hasOptNone();
  if (!main_) names.emplace_back(kMainFunction);

  std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects;
  for (std::unique_ptr<llvm::Module>& part : partition(std::move(module))) {
    checkpoint();
    verify(*part);
    Backend& backend =
        optimizes && gainsFromOptimizing(*part) ? backends.optimizing : backends.fast;
    objects.push_back(backend.compile(*std::exchange(part, nullptr)));
  }
  const std::vector<void*> addresses = linker_.load(std::move(objects), names);
  for (size_t i = 0; i < numbers.size(); ++i) {
    pipelines_[numbers[i]] = reinterpret_cast<rt::PipelineCode>(addresses[i]);
    isOptimized_[numbers[i]] = optimizes && !isTooLarge[i];
    isFinal_[numbers[i]] = optimizes || isTooLarge[i];
  }
  if (!main_) main_ = reinterpret_cast<rt::MainCode>(addresses.back());
}

}  // namespace trivium::codegen

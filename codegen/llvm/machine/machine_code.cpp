#include "codegen/llvm/machine/machine_code.h"

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/MemoryBuffer.h>

#include "codegen/llvm/module.h"
#include "codegen/llvm/pipeline.h"
#include "codegen/llvm/steps.h"

namespace trivium::codegen {

void MachineCode::improve(std::vector<uint32_t> numbers, const plan::Program& program,
                          ConstantTable& constants, Backend& backend) {
  const std::lock_guard improving(improving_);
  std::erase_if(numbers, [&](uint32_t number) {
    return backend.optimizes ? isOptimized(number) : pipeline(number) != nullptr;
  });
  if (numbers.empty()) return;

  const std::lock_guard compiling(backend.mutex);
  if (!backend.target) backend.target.emplace(backend.optimizes);
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  const std::unique_ptr<llvm::Module> module = backend.target->makeModule(context);
  std::vector<std::string> names;
  if (!main_) emitSteps(*module, program, constants);
  for (const uint32_t number : numbers) {
    emitPipeline(*module, program, number, constants);
    names.push_back(nameOfPipeline(number));
  }
  if (!main_) names.emplace_back(kMainFunction);
  verify(*module);
  backend.target->optimize(*module);

  const std::vector<void*> addresses = linker_.load(backend.target->objectCode(*module), names);
  for (size_t i = 0; i < numbers.size(); ++i) {
    pipelines_[numbers[i]] = reinterpret_cast<rt::PipelineCode>(addresses[i]);
    isOptimized_[numbers[i]] = backend.optimizes;
  }
  if (!main_) main_ = reinterpret_cast<rt::MainCode>(addresses.back());
}

}  // namespace trivium::codegen

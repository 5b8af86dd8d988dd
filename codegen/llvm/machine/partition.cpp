#include "codegen/llvm/machine/partition.h"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Module.h>

namespace trivium::codegen {
namespace {

/// The fast tier compiles so many in some 20 ms.
constexpr size_t kInstructionsOfModule = 10'000;

/// Generated code mentions no global but the functions that it calls.
void declareCallees(llvm::Module& module) {
  for (llvm::Function& function : module) {
    for (llvm::Instruction& each : llvm::instructions(function)) {
      auto* call = llvm::dyn_cast<llvm::CallInst>(&each);
      const llvm::Function* callee = call ? call->getCalledFunction() : nullptr;
      if (callee && callee->getParent() != &module) {
        call->setCalledFunction(
            module.getOrInsertFunction(callee->getName(), callee->getFunctionType()));
      }
    }
  }
}

}  // namespace

std::vector<std::unique_ptr<llvm::Module>> partition(std::unique_ptr<llvm::Module> whole) {
  std::vector<std::unique_ptr<llvm::Module>> parts;
  if (whole->getInstructionCount() <= kInstructionsOfModule) {
    parts.push_back(std::move(whole));
    return parts;
  }
  struct Open {
    llvm::Module* module = nullptr;
    size_t size = 0;
  };
  Open optimized, plain;
  for (llvm::Function& function : llvm::make_early_inc_range(*whole)) {
    if (function.isDeclaration()) continue;
    Open& open = function.hasOptNone() ? plain : optimized;
    if (!open.module || open.size >= kInstructionsOfModule) {
      parts.push_back(std::make_unique<llvm::Module>(whole->getName(), whole->getContext()));
      open = {parts.back().get()};
      open.module->setDataLayout(whole->getDataLayout());
      open.module->setTargetTriple(whole->getTargetTriple());
    }
    open.size += function.getInstructionCount();
    function.setLinkage(llvm::Function::ExternalLinkage);
    function.removeFromParent();
    open.module->getFunctionList().push_back(&function);
  }
  for (const auto& part : parts) declareCallees(*part);
  return parts;
}

bool gainsFromOptimizing(const llvm::Module& module) {
  return llvm::any_of(module, [](const llvm::Function& function) {
    return !function.isDeclaration() && !function.hasOptNone();
  });
}

}  // namespace trivium::codegen

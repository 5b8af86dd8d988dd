#include "codegen/llvm/machine/partition.h"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Module.h>

#include "support/control/checkpoint.h"

namespace trivium::codegen {
namespace {

/// The fast tier compiles so many in some 20 ms.
constexpr size_t kInstructionsOfModule = 10'000;

/// Generated code mentions no global but the functions that it calls.
void declareCallees(llvm::Module& module) {
  checkpoint();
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

using Modules = std::vector<std::unique_ptr<llvm::Module>>;

bool isSmall(const llvm::Module& module) {
  size_t size = 0;
  return llvm::all_of(module, [&](const llvm::Function& function) {
    return (size += function.getInstructionCount()) <= kInstructionsOfModule;
  });
}

void moveFunctions(llvm::Module& whole, Modules& parts) {
  struct Open {
    llvm::Module* module = nullptr;
    size_t size = 0;
  };
  Open optimized, plain;
  for (llvm::Function& function : llvm::make_early_inc_range(whole)) {
    if (function.isDeclaration()) continue;
    checkpoint();
    Open& open = function.hasOptNone() ? plain : optimized;
    if (!open.module || open.size >= kInstructionsOfModule) {
      parts.push_back(std::make_unique<llvm::Module>(whole.getName(), whole.getContext()));
      open = {parts.back().get()};
      open.module->setDataLayout(whole.getDataLayout());
      open.module->setTargetTriple(whole.getTargetTriple());
    }
    open.size += function.getInstructionCount();
    function.setLinkage(llvm::Function::ExternalLinkage);
    function.removeFromParent();
    open.module->getFunctionList().push_back(&function);
  }
}

}  // namespace

Modules partition(std::unique_ptr<llvm::Module> whole) {
  Modules parts;
  if (isSmall(*whole)) {
    parts.push_back(std::move(whole));
    return parts;
  }
  try {
    moveFunctions(*whole, parts);
    for (const auto& part : parts) declareCallees(*part);
  } catch (...) {
    // No module may end while another still calls into it.
    whole->dropAllReferences();
    for (const auto& part : parts) part->dropAllReferences();
    throw;
  }
  return parts;
}

bool gainsFromOptimizing(const llvm::Module& module) {
  return llvm::any_of(module, [](const llvm::Function& function) {
    return !function.isDeclaration() && !function.hasOptNone();
  });
}

}  // namespace trivium::codegen

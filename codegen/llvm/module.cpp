#include "codegen/llvm/module.h"

#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Support/raw_ostream.h>

#include <numeric>

#include "codegen/llvm/pipeline.h"
#include "codegen/llvm/steps.h"

namespace trivium::codegen {

void emitProgram(llvm::Module& module, const plan::Program& program, ConstantTable& constants) {
  emitSteps(module, program, constants);
  std::vector<uint32_t> all(program.pipelines.size());
  std::iota(all.begin(), all.end(), 0);
  emitPipelines(module, program, all, constants);
}

void verify(const llvm::Module& module) {
  std::string problems;
  llvm::raw_string_ostream out(problems);
  if (llvm::verifyModule(module, &out))
    throw std::logic_error("generated code is malformed: " + problems);
}

std::string textOf(const llvm::Module& module) {
  std::string text;
  llvm::raw_string_ostream out(text);
  module.print(out, nullptr);
  return text;
}

}  // namespace trivium::codegen

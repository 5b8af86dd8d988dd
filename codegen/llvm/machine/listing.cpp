#include "codegen/listing.h"

#include <fmt/format.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include "codegen/llvm/machine/target.h"
#include "codegen/llvm/module.h"
#include "support/text.h"

namespace trivium::codegen {
namespace {

template <class Print>
std::string listing(const plan::Program& program, JitTier tier, char comment, const Print& print) {
  const Target target(tier != JitTier::Fast);
  llvm::LLVMContext context;
  const std::unique_ptr<llvm::Module> module = target.makeModule(context);
  ConstantTable constants;
  emitProgram(*module, program, constants);
  verify(*module);
  target.optimize(*module);

  std::string text;
  for (size_t i = 0; i < constants.terms().size(); ++i)
    text +=
        fmt::format("{} constant {} is {}\n", comment, i, printable(constants.terms()[i].text()));
  return text + print(target, *module);
}

}  // namespace

std::string llvmText(const plan::Program& program, JitTier tier) {
  return listing(program, tier, ';',
                 [](const Target&, llvm::Module& module) { return textOf(module); });
}

std::string assemblyText(const plan::Program& program, JitTier tier) {
  return listing(program, tier, '#', [](const Target& target, llvm::Module& module) {
    return target.assembly(module);
  });
}

}  // namespace trivium::codegen

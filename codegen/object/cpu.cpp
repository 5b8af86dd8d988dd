#include "codegen/cpu.h"

#include <fmt/core.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/TargetParser/Host.h>

#include <memory>

#include "codegen/llvm/machine/target.h"
#include "support/cpu_features.h"
#include "support/text.h"
#include "trivium/error.h"

namespace trivium::codegen {
namespace {

std::unique_ptr<llvm::MCSubtargetInfo> subtarget(const std::string& name) {
  registerNativeTarget();
  const std::string triple = llvm::sys::getProcessTriple();
  std::string problem;
  const llvm::Target* target = llvm::TargetRegistry::lookupTarget(triple, problem);
  if (!target) throw std::runtime_error("LLVM failed: " + problem);
  return std::unique_ptr<llvm::MCSubtargetInfo>(target->createMCSubtargetInfo(triple, name, ""));
}

void requireKnown(const std::string& name) {
  const std::unique_ptr<llvm::MCSubtargetInfo> any = subtarget("");
  if (any->isCPUStringValid(name)) return;
  std::vector<std::string> known = {"native"};
  for (const auto& processor : any->getAllProcessorDescriptions())
    known.emplace_back(processor.Key);
  const std::optional<std::string> near = nearMiss(name, known);
  throw Error({.message = fmt::format("`{}` is not a CPU that LLVM knows", name),
               .help = near ? fmt::format("did you mean `{}`?", *near)
                            : "use `native`, or a name such as `x86-64-v3` or `znver4`"},
              Failure::Usage);
}

}  // namespace

Cpu cpuNamed(const std::string& name) {
  if (name.empty()) return {"generic"};
  const bool isNative = name == "native";
  if (!isNative) requireKnown(name);
  Cpu cpu{isNative ? llvm::sys::getHostCPUName().str() : name};
  const std::unique_ptr<llvm::MCSubtargetInfo> model = subtarget(cpu.name);
  for (const auto& [feature, isHere] : cpuFeatures()) {
    if (isNative ? isHere : model->checkFeatures(fmt::format("+{}", feature)))
      cpu.features.emplace_back(feature);
  }
  return cpu;
}

}  // namespace trivium::codegen

#include "codegen/llvm/machine/target.h"

#include <llvm/Analysis/AliasAnalysis.h>
#include <llvm/ExecutionEngine/Orc/JITTargetMachineBuilder.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar.h>

#include <mutex>

#include "codegen/llvm/builder/finishing.h"
#include "codegen/llvm/machine/expected.h"

namespace trivium::codegen {
namespace {

using MachineBuilder = llvm::orc::JITTargetMachineBuilder;

std::unique_ptr<llvm::TargetMachine> machineFrom(MachineBuilder builder, bool optimizes) {
  registerNativeTarget();
  builder.setCodeGenOptLevel(optimizes ? llvm::CodeGenOptLevel::Less : llvm::CodeGenOptLevel::None);
  builder.setCodeModel(llvm::CodeModel::Small);
  builder.setRelocationModel(llvm::Reloc::PIC_);
  return expect(builder.createTargetMachine());
}

/// Naming the CPU to LLVM would allow all of its features, and not just the listed ones.
MachineBuilder baselineWith(const std::vector<std::string>& features) {
  MachineBuilder builder((llvm::Triple(llvm::sys::getProcessTriple())));
  builder.setCPU(builder.getTargetTriple().isX86() ? "x86-64" : "generic");
  builder.addFeatures(features);
  return builder;
}

}  // namespace

struct Target::Emitter {
  explicit Emitter(llvm::TargetMachine& machine) {
    llvm::MCContext* context = nullptr;
    if (machine.addPassesToEmitMC(passes, context, out))
      throw std::runtime_error("LLVM cannot write machine code for this computer");
  }

  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream out{bytes};
  llvm::legacy::PassManager passes;
};

void registerNativeTarget() {
  static std::once_flag once;
  std::call_once(once, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
  });
}

// Asking for the CPU's features takes longer than they would save unoptimised code.
Target::Target(bool optimizes)
    : optimizes_(optimizes),
      machine_(machineFrom(optimizes ? expect(MachineBuilder::detectHost()) : baselineWith({}),
                           optimizes)) {}

Target::Target(const Cpu& cpu, bool optimizes)
    : optimizes_(optimizes), machine_(machineFrom(baselineWith(cpu.features), optimizes)) {}

Target::~Target() = default;

std::unique_ptr<llvm::Module> Target::makeModule(llvm::LLVMContext& context) const {
  auto module = std::make_unique<llvm::Module>("query", context);
  module->setDataLayout(machine_->createDataLayout());
  module->setTargetTriple(machine_->getTargetTriple().str());
  return module;
}

void Target::optimize(llvm::Module& module) const {
  if (!optimizes_) return;
  // Operators hoist their own invariants, so a few cheap passes do nearly all that -O2 would. The
  // pass manager that code generation uses anyway can run them, and links far less of LLVM.
  llvm::legacy::FunctionPassManager passes(&module);
  passes.add(llvm::createEarlyCSEPass());
  passes.add(llvm::createCFGSimplificationPass());
  passes.add(llvm::createInstructionCombiningPass());
  passes.add(llvm::createCFGSimplificationPass());
  passes.doInitialization();
  for (llvm::Function& function : module) {
    if (function.isDeclaration() || function.hasOptNone()) continue;
    promoteVariables(function);
    passes.run(function);
  }
  passes.doFinalization();
}

std::unique_ptr<llvm::MemoryBuffer> Target::objectCode(llvm::Module& module) const {
  // After an exception the passes are in no state to go on.
  std::unique_ptr<Emitter> emitter =
      emitter_ ? std::move(emitter_) : std::make_unique<Emitter>(*machine_);
  emitter->passes.run(module);
  auto object = llvm::MemoryBuffer::getMemBufferCopy(emitter->bytes);
  emitter->bytes.clear();
  emitter_ = std::move(emitter);
  return object;
}

std::string Target::assembly(llvm::Module& module) const {
  llvm::SmallString<0> text;
  llvm::raw_svector_ostream out(text);
  llvm::legacy::PassManager passes;
  machine_->Options.MCOptions.AsmVerbose = true;
  if (machine_->addPassesToEmitFile(passes, out, nullptr, llvm::CodeGenFileType::AssemblyFile))
    throw std::runtime_error("LLVM cannot write assembly for this computer");
  passes.run(module);
  return std::string(text);
}

}  // namespace trivium::codegen

#include "codegen/object/object_file.h"

#include <fmt/core.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/MemoryBuffer.h>

#include <algorithm>
#include <numeric>

#include "codegen/llvm/builder/pieces.h"
#include "codegen/llvm/machine/partition.h"
#include "codegen/llvm/machine/target.h"
#include "codegen/llvm/module.h"
#include "codegen/llvm/pipeline.h"
#include "codegen/llvm/steps.h"
#include "codegen/manifest.h"
#include "contract/linked_query.h"
#include "support/control/checkpoint.h"

namespace trivium::codegen {
namespace {

/// Of one program. Some hundred pipelines have so many, and take about two seconds.
constexpr size_t kMostOptimizedInstructions = 60'000;

/// The pipelines that are expected to do the most work come first, and the other ways of rules
/// last.
void rationOptimizing(const llvm::Module& module, const plan::Program& program) {
  std::vector<uint32_t> numbers(program.pipelines.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  const std::vector<plan::Use> uses = plan::usesOfPipelines(program);
  std::ranges::sort(numbers, std::greater(), [&](uint32_t number) {
    return std::pair(uses[number] != plan::Use::OtherWay, program.pipelines[number].estimatedWork);
  });
  size_t instructions = 0;
  for (const uint32_t number : numbers) {
    llvm::Function& function = *module.getFunction(nameOfPipeline(number));
    if (instructions > kMostOptimizedInstructions) exemptFromOptimizing(function);
    instructions += function.getInstructionCount();
  }
}

}  // namespace

struct ObjectFile::Parts {
  explicit Parts(const Cpu& cpu)
      : cpu(cpu), optimizing(cpu, true), fast(cpu, false), tables(optimizing.makeModule(context)) {
    context.setDiscardValueNames(true);
  }

  /// The module owns it.
  llvm::GlobalVariable* define(llvm::Constant* value) const {
    return new llvm::GlobalVariable(*tables, value->getType(), /*isConstant=*/true,
                                    llvm::GlobalValue::PrivateLinkage, value);
  }

  llvm::Constant* defineTable(const std::vector<llvm::Constant*>& pointers) {
    llvm::ArrayType* type =
        llvm::ArrayType::get(llvm::PointerType::get(context, 0), pointers.size());
    return define(llvm::ConstantArray::get(type, pointers));
  }

  /// Differs from all names of the runtime and of other programs.
  std::string symbolFor(std::string_view name) const {
    return fmt::format("{}.{}", name, programs.size());
  }

  llvm::Constant* declare(const llvm::Function& function) const {
    return llvm::Function::Create(function.getFunctionType(), llvm::Function::ExternalLinkage,
                                  symbolFor(function.getName()), *tables);
  }

  void addToArchive(llvm::Module& module) {
    checkpoint();
    verify(module);
    const Target& target = gainsFromOptimizing(module) ? optimizing : fast;
    target.optimize(module);
    const std::unique_ptr<llvm::MemoryBuffer> object = target.objectCode(module);
    // A name, a time, an owner, a group, a mode and a size.
    archive += fmt::format("{:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", fmt::format("{}.o/", ++members),
                           0, 0, 0, 644, object->getBufferSize());
    archive += object->getBuffer();
    if (archive.size() % 2 != 0) archive += '\n';
  }

  Cpu cpu;
  Target optimizing, fast;
  llvm::LLVMContext context;
  /// What the runtime finds the functions by.
  std::unique_ptr<llvm::Module> tables;
  std::vector<llvm::Constant*> programs;
  std::string archive = "!<arch>\n";
  size_t members = 0;
};

ObjectFile::ObjectFile(const Cpu& cpu) : parts_(std::make_unique<Parts>(cpu)) {}

ObjectFile::~ObjectFile() = default;

rt::Manifest ObjectFile::add(const plan::Program& program) {
  std::unique_ptr<llvm::Module> module = parts_->optimizing.makeModule(parts_->context);
  ConstantTable constants;
  emitProgram(*module, program, constants);
  rationOptimizing(*module, program);

  std::vector<llvm::Constant*> functions = {parts_->declare(*module->getFunction(kMainFunction))};
  for (uint32_t number = 0; number < program.pipelines.size(); ++number)
    functions.push_back(parts_->declare(*module->getFunction(nameOfPipeline(number))));
  for (llvm::Function& function : *module) {
    if (function.isDeclaration()) continue;
    function.setName(parts_->symbolFor(function.getName()));
    function.addFnAttr("tune-cpu", parts_->cpu.name);
  }
  parts_->programs.push_back(parts_->defineTable(functions));
  for (std::unique_ptr<llvm::Module>& part : partition(std::move(module)))
    parts_->addToArchive(*std::exchange(part, nullptr));
  return manifestOf(program, constants.terms());
}

std::string ObjectFile::finish(std::string_view description) && {
  llvm::LLVMContext& context = parts_->context;
  llvm::GlobalVariable* query = parts_->define(llvm::ConstantStruct::getAnon(
      {parts_->define(llvm::ConstantDataArray::getString(context, description)),
       llvm::ConstantInt::get(llvm::Type::getInt64Ty(context), description.size()),
       parts_->defineTable(parts_->programs)}));
  query->setName(kLinkedQuerySymbol);
  query->setLinkage(llvm::GlobalValue::ExternalLinkage);
  parts_->addToArchive(*parts_->tables);
  return std::move(parts_->archive);
}

}  // namespace trivium::codegen

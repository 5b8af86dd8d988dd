#include "codegen/object/object_file.h"

#include <llvm/IR/Constants.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/MemoryBuffer.h>

#include "codegen/llvm/machine/target.h"
#include "codegen/llvm/module.h"
#include "codegen/llvm/pipeline.h"
#include "codegen/llvm/steps.h"
#include "contract/linked_query.h"

namespace trivium::codegen {

struct ObjectFile::Parts {
  explicit Parts(const Cpu& cpu) : cpu(cpu), target(cpu), module(target.makeModule(context)) {
    context.setDiscardValueNames(true);
  }

  /// The module owns it.
  llvm::GlobalVariable* define(llvm::Constant* value) const {
    return new llvm::GlobalVariable(*module, value->getType(), /*isConstant=*/true,
                                    llvm::GlobalValue::PrivateLinkage, value);
  }

  llvm::Constant* defineTable(const std::vector<llvm::Constant*>& pointers) {
    llvm::ArrayType* type =
        llvm::ArrayType::get(llvm::PointerType::get(context, 0), pointers.size());
    return define(llvm::ConstantArray::get(type, pointers));
  }

  /// Frees the function's name for the next program.
  llvm::Function* claim(std::string_view name) const {
    llvm::Function* function = module->getFunction(name);
    function->setName(llvm::Twine(name) + "." + llvm::Twine(programs.size()));
    function->setLinkage(llvm::GlobalValue::InternalLinkage);
    function->addFnAttr("tune-cpu", cpu.name);
    return function;
  }

  Cpu cpu;
  Target target;
  llvm::LLVMContext context;
  std::unique_ptr<llvm::Module> module;
  std::vector<llvm::Constant*> programs;
};

ObjectFile::ObjectFile(const Cpu& cpu) : parts_(std::make_unique<Parts>(cpu)) {}

ObjectFile::~ObjectFile() = default;

rt::Manifest ObjectFile::add(const plan::Program& program) {
  ConstantTable constants;
  emitProgram(*parts_->module, program, constants);
  std::vector<llvm::Constant*> functions = {parts_->claim(kMainFunction)};
  for (uint32_t number = 0; number < program.pipelines.size(); ++number)
    functions.push_back(parts_->claim(nameOfPipeline(number)));
  parts_->programs.push_back(parts_->defineTable(functions));
  return manifestOf(program, constants);
}

std::string ObjectFile::finish(std::string_view description) && {
  llvm::LLVMContext& context = parts_->context;
  llvm::GlobalVariable* query = parts_->define(llvm::ConstantStruct::getAnon(
      {parts_->define(llvm::ConstantDataArray::getString(context, description)),
       llvm::ConstantInt::get(llvm::Type::getInt64Ty(context), description.size()),
       parts_->defineTable(parts_->programs)}));
  query->setName(kLinkedQuerySymbol);
  query->setLinkage(llvm::GlobalValue::ExternalLinkage);

  verify(*parts_->module);
  parts_->target.optimize(*parts_->module);
  return parts_->target.objectCode(*parts_->module)->getBuffer().str();
}

}  // namespace trivium::codegen

#include "codegen/llvm/builder/instructions.h"

#include <llvm/IR/Dominators.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Local.h>
#include <llvm/Transforms/Utils/PromoteMemToReg.h>

#include <array>

#include "support/control/checkpoint.h"
#include "codegen/llvm/builder/pieces.h"

namespace trivium::codegen {
namespace {

/// In variables times blocks. Only a query with hundreds of patterns gets there.
constexpr size_t kLargestToPromote = 4'000'000;
/// In instructions. The optimising back end takes under a second for so many.
constexpr size_t kLargestFunction = 20'000;
constexpr size_t kMostResumptionsInRegisters = 8;

/// Rows are aligned to a word only.
llvm::Align alignmentOf(llvm::Type* type, bool shared) {
  const uint64_t bytes = type->isPointerTy() ? 8 : std::max(1U, type->getScalarSizeInBits() / 8);
  return llvm::Align(shared ? bytes : std::min<uint64_t>(bytes, 4));
}

void demoteUndominatedValues(llvm::Function& function, const llvm::DominatorTree& dominators) {
  std::vector<llvm::Instruction*> undominated;
  for (llvm::Instruction& value : llvm::instructions(function)) {
    const auto reaches = [&](const llvm::Use& use) { return dominators.dominates(&value, use); };
    if (!llvm::all_of(value.uses(), reaches)) undominated.push_back(&value);
  }
  for (llvm::Instruction* value : undominated) llvm::DemoteRegToStack(*value);
}

/// Whether one of its stores comes before all its loads, on every way through the function.
bool isSetAhead(const llvm::AllocaInst& variable, const llvm::DominatorTree& dominators) {
  return llvm::any_of(variable.users(), [&](const llvm::User* store) {
    return llvm::isa<llvm::StoreInst>(store) &&
           llvm::all_of(variable.users(), [&](const llvm::User* load) {
             return !llvm::isa<llvm::LoadInst>(load) ||
                    dominators.dominates(store, llvm::cast<llvm::Instruction>(load));
           });
  });
}

}  // namespace

struct Instructions::State {
  llvm::Module& module;
  llvm::IRBuilder<> builder{module.getContext()};
  llvm::Function* function = nullptr;

  llvm::Type* typeOf(Scalar type) {
    switch (type) {
      case Scalar::Void: return builder.getVoidTy();
      case Scalar::Bool: return builder.getInt1Ty();
      case Scalar::Bits8: return builder.getInt8Ty();
      case Scalar::Bits16: return builder.getInt16Ty();
      case Scalar::Bits32: return builder.getInt32Ty();
      case Scalar::Bits64: return builder.getInt64Ty();
      case Scalar::Double: return builder.getDoubleTy();
      case Scalar::Pointer: break;
    }
    return builder.getPtrTy();
  }

  bool hasEnded() const { return builder.GetInsertBlock()->getTerminator() != nullptr; }

  /// What follows a jump cannot run, and goes to a block that `finish` removes.
  llvm::IRBuilder<>& open() {
    checkpoint();
    if (hasEnded())
      builder.SetInsertPoint(llvm::BasicBlock::Create(module.getContext(), "", function));
    return builder;
  }

  llvm::AllocaInst* allocate(llvm::Type* type, std::string_view name) const {
    llvm::BasicBlock& entry = function->getEntryBlock();
    return llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(type, nullptr, name);
  }
};

Instructions::Instructions(llvm::Module& module, std::string_view name, Scalar result,
                           std::span<const Scalar> parameters)
    : state_(new State{module}) {
  std::vector<llvm::Type*> types;
  for (const Scalar parameter : parameters) types.push_back(state_->typeOf(parameter));
  state_->function =
      llvm::Function::Create(llvm::FunctionType::get(state_->typeOf(result), types, false),
                             llvm::Function::ExternalLinkage, name, module);
  // The runtime's exceptions unwind through generated code.
  state_->function->setUWTableKind(llvm::UWTableKind::Sync);
  state_->function->addFnAttr("no-builtins");
  resume(makeBlock("entry"));
}

Instructions::~Instructions() = default;

Instructions::Raw Instructions::parameter(unsigned number, std::string_view name) {
  llvm::Argument* argument = state_->function->getArg(number);
  argument->setName(name);
  return argument;
}

Instructions::Raw Instructions::constant(Scalar type, uint64_t bits) {
  if (type == Scalar::Double || type == Scalar::Pointer)
    return reinterpret(constant(Scalar::Bits64, bits), type);
  return llvm::ConstantInt::get(state_->typeOf(type), bits);
}

void Instructions::name(Raw value, std::string_view name) {
  if (llvm::isa<llvm::Instruction>(value) && !value->hasName()) value->setName(name);
}

Instructions::Raw Instructions::calculate(Arithmetic operation, Raw a, Raw b) {
  using Op = llvm::Instruction;
  constexpr std::array kOnDoubles = {Op::FAdd, Op::FSub, Op::FMul, Op::FDiv};
  constexpr std::array kOnIntegers = {Op::Add, Op::Sub, Op::Mul, Op::UDiv, Op::And,
                                      Op::Or,  Op::Xor, Op::Shl, Op::LShr};
  const auto number = static_cast<size_t>(operation);
  return state_->open().CreateBinOp(
      a->getType()->isDoubleTy() ? kOnDoubles.at(number) : kOnIntegers.at(number), a, b);
}

std::pair<Instructions::Raw, Instructions::Raw> Instructions::calculateChecked(Arithmetic operation,
                                                                               Raw a, Raw b) {
  constexpr std::array kIntrinsics = {llvm::Intrinsic::sadd_with_overflow,
                                      llvm::Intrinsic::ssub_with_overflow,
                                      llvm::Intrinsic::smul_with_overflow};
  llvm::IRBuilder<>& builder = state_->open();
  Raw both = builder.CreateBinaryIntrinsic(kIntrinsics.at(static_cast<size_t>(operation)), a, b);
  return {builder.CreateExtractValue(both, 0), builder.CreateExtractValue(both, 1)};
}

Instructions::Raw Instructions::compare(Relation relation, Raw a, Raw b, bool isSigned) {
  using Op = llvm::CmpInst;
  constexpr std::array kOnDoubles = {Op::FCMP_OEQ, Op::FCMP_UNE, Op::FCMP_OLT, Op::FCMP_OLE};
  constexpr std::array kOnSigned = {Op::ICMP_EQ, Op::ICMP_NE, Op::ICMP_SLT, Op::ICMP_SLE};
  constexpr std::array kOnUnsigned = {Op::ICMP_EQ, Op::ICMP_NE, Op::ICMP_ULT, Op::ICMP_ULE};
  const auto& predicates = a->getType()->isDoubleTy() ? kOnDoubles
                           : isSigned                 ? kOnSigned
                                                      : kOnUnsigned;
  return state_->open().CreateCmp(predicates.at(static_cast<size_t>(relation)), a, b);
}

Instructions::Raw Instructions::select(Raw condition, Raw yes, Raw no) {
  return state_->open().CreateSelect(condition, yes, no);
}

Instructions::Raw Instructions::convert(Raw value, Scalar type, bool isSigned) {
  if (type == Scalar::Double) return state_->open().CreateSIToFP(value, state_->typeOf(type));
  return state_->open().CreateIntCast(value, state_->typeOf(type), isSigned);
}

Instructions::Raw Instructions::reinterpret(Raw value, Scalar type) {
  return state_->open().CreateBitOrPointerCast(value, state_->typeOf(type));
}

Instructions::Raw Instructions::variable(Scalar type, std::string_view name) {
  return state_->allocate(state_->typeOf(type), name);
}

Instructions::Raw Instructions::stackMemory(size_t bytes) {
  return state_->allocate(llvm::ArrayType::get(state_->builder.getInt64Ty(), (bytes + 7) / 8),
                          "memory");
}

Instructions::Raw Instructions::element(Raw pointer, Raw index, size_t bytesEach) {
  llvm::IRBuilder<>& builder = state_->open();
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(index); known && known->isZero())
    return pointer;
  return builder.CreateGEP(llvm::ArrayType::get(builder.getInt8Ty(), bytesEach), pointer, index);
}

Instructions::Raw Instructions::load(Scalar type, Raw pointer, bool shared) {
  llvm::Type* loaded = state_->typeOf(type);
  llvm::LoadInst* value =
      state_->open().CreateAlignedLoad(loaded, pointer, alignmentOf(loaded, shared));
  if (shared) value->setAtomic(llvm::AtomicOrdering::Monotonic);
  return value;
}

void Instructions::store(Raw value, Raw pointer, bool shared) {
  llvm::StoreInst* stored =
      state_->open().CreateAlignedStore(value, pointer, alignmentOf(value->getType(), shared));
  if (shared) stored->setAtomic(llvm::AtomicOrdering::Monotonic);
}

Instructions::Raw Instructions::fetchAndAdd(Raw pointer, Raw value) {
  return state_->open().CreateAtomicRMW(llvm::AtomicRMWInst::Add, pointer, value,
                                        alignmentOf(value->getType(), true),
                                        llvm::AtomicOrdering::Monotonic);
}

void Instructions::prefetch(Raw pointer) {
  llvm::IRBuilder<>& builder = state_->open();
  // For reading, into all levels of the data cache.
  builder.CreateIntrinsic(llvm::Intrinsic::prefetch, {pointer->getType()},
                          {pointer, builder.getInt32(0), builder.getInt32(3), builder.getInt32(1)});
}

Instructions::Raw Instructions::call(std::string_view function, Scalar result,
                                     std::span<const Raw> arguments) {
  std::vector<llvm::Type*> types;
  for (Raw argument : arguments) types.push_back(argument->getType());
  const llvm::FunctionCallee callee = state_->module.getOrInsertFunction(
      function, llvm::FunctionType::get(state_->typeOf(result), types, false));
  return state_->open().CreateCall(callee, {arguments.data(), arguments.size()});
}

Instructions::Block Instructions::makeBlock(std::string_view name) {
  return llvm::BasicBlock::Create(state_->module.getContext(), name, state_->function);
}

Instructions::Block Instructions::currentBlock() { return state_->open().GetInsertBlock(); }

void Instructions::moveTo(Block block) {
  block->moveAfter(state_->builder.GetInsertBlock());
  resume(block);
}

void Instructions::resume(Block block) { state_->builder.SetInsertPoint(block); }

void Instructions::jump(Block target) {
  if (!state_->hasEnded()) state_->builder.CreateBr(target);
}

void Instructions::branch(Raw condition, Block yes, Block no, Odds odds) {
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition))
    return jump(known->isOne() ? yes : no);
  llvm::MDBuilder metadata(state_->module.getContext());
  llvm::MDNode* weights = odds == Odds::Even     ? nullptr
                          : odds == Odds::Likely ? metadata.createLikelyBranchWeights()
                                                 : metadata.createUnlikelyBranchWeights();
  state_->open().CreateCondBr(condition, yes, no, weights);
}

void Instructions::jumpByNumber(Raw number, std::span<const Block> targets) {
  llvm::SwitchInst* choice = state_->open().CreateSwitch(number, targets.front());
  for (uint32_t i = 1; i < targets.size(); ++i)
    choice->addCase(state_->builder.getInt32(i), targets[i]);
}

void Instructions::leave(Raw value) {
  value ? state_->open().CreateRet(value) : state_->open().CreateRetVoid();
}

void Instructions::finish(size_t resumptions) {
  llvm::Function& function = *state_->function;
  size_t instructions = 0;
  for (llvm::BasicBlock& block : function) {
    checkpoint();
    instructions += block.size();
    if (!block.getTerminator()) llvm::IRBuilder<>(&block).CreateUnreachable();
  }
  const bool isHuge = instructions > kLargestFunction;
  // Pieces keep all that outlives a block in memory anyway.
  if (resumptions > 0 && !isHuge) demoteUndominatedValues(function, llvm::DominatorTree(function));
  llvm::EliminateUnreachableBlocks(function);
  for (llvm::BasicBlock& block : llvm::make_early_inc_range(function)) {
    checkpoint();
    llvm::MergeBlockIntoPredecessor(&block);
  }
  if (isHuge) return splitIntoPieces(function);

  std::vector<llvm::AllocaInst*> variables;
  for (llvm::Instruction& each : function.getEntryBlock()) {
    auto* variable = llvm::dyn_cast<llvm::AllocaInst>(&each);
    if (variable && llvm::isAllocaPromotable(variable)) variables.push_back(variable);
  }
  // Putting a variable in registers takes time for each block, and so would optimising.
  if (variables.size() * function.size() > kLargestToPromote)
    return splitIntoPieces(function);
  llvm::DominatorTree dominators(function);
  // The variables of each caller of a subroutine seem to live through all the others. In registers
  // they would make the code grow with the square of the callers.
  if (resumptions > kMostResumptionsInRegisters)
    std::erase_if(variables, [&](const auto* each) { return !isSetAhead(*each, dominators); });
  llvm::PromoteMemToReg(variables, dominators);
}

}  // namespace trivium::codegen

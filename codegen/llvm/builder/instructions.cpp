#include "codegen/llvm/builder/instructions.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>

#include <array>

#include "codegen/llvm/builder/finishing.h"
#include "support/control/checkpoint.h"

namespace trivium::codegen {
namespace {

/// Rows are aligned to a word only.
llvm::Align alignmentOf(llvm::Type* type, bool shared) {
  const uint64_t bytes = type->isPointerTy() ? 8 : std::max(1U, type->getScalarSizeInBits() / 8);
  return llvm::Align(shared ? bytes : std::min<uint64_t>(bytes, 4));
}

/// What `a` and a constant `b` come to, if that needs no instruction.
llvm::Value* simplified(Arithmetic operation, llvm::Value* a, llvm::Value* b) {
  const auto* known = llvm::dyn_cast<llvm::ConstantInt>(b);
  if (!known) return nullptr;
  if (operation == Arithmetic::Multiply || operation == Arithmetic::Divide)
    return known->isOne() ? a : nullptr;
  if (operation == Arithmetic::And) return known->isZero() ? b : known->isMinusOne() ? a : nullptr;
  return known->isZero() ? a : operation == Arithmetic::Or && known->isMinusOne() ? b : nullptr;
}

}  // namespace

struct Instructions::State {
  llvm::Module& module;
  llvm::IRBuilder<> builder{module.getContext()};
  llvm::Function* function = nullptr;
  /// The fast tier removes no repeated instruction, so none is made within a block. The key has the
  /// block, the opcode with a predicate or a width, and the operands.
  llvm::DenseMap<std::tuple<Block, uint64_t, const void*, const void*>, Raw> results{0};
  /// By block: its calls and stores so far, after which memory must be read again.
  llvm::DenseMap<Block, uint32_t> writes{0};
  /// No call and no other store can change these.
  llvm::DenseSet<Raw> variables = llvm::DenseSet<Raw>();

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

  Raw& resultOf(unsigned opcode, uint64_t variant, const void* a, const void* b) {
    return results[{open().GetInsertBlock(), variant << 8 | opcode, a, b}];
  }

  template <class Make>
  Raw once(unsigned opcode, uint64_t variant, const void* a, const void* b, const Make& make) {
    Raw& known = resultOf(opcode, variant, a, b);
    return known ? known : known = make(builder);
  }

  void noteWrite() { ++writes[open().GetInsertBlock()]; }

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
  const Op::BinaryOps opcode =
      a->getType()->isDoubleTy() ? kOnDoubles.at(number) : kOnIntegers.at(number);
  if (Op::isCommutative(opcode) && llvm::isa<llvm::Constant>(a)) std::swap(a, b);
  if (Raw simple = simplified(operation, a, b)) return simple;
  return state_->once(opcode, 0, a, b, [&](auto& in) { return in.CreateBinOp(opcode, a, b); });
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
  const Op::Predicate predicate = predicates.at(static_cast<size_t>(relation));
  return state_->once(Op::ICmp, predicate, a, b,
                      [&](auto& in) { return in.CreateCmp(predicate, a, b); });
}

Instructions::Raw Instructions::select(Raw condition, Raw yes, Raw no) {
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition))
    return known->isOne() ? yes : no;
  return state_->open().CreateSelect(condition, yes, no);
}

Instructions::Raw Instructions::convert(Raw value, Scalar type, bool isSigned) {
  llvm::Type* wanted = state_->typeOf(type);
  return state_->once(llvm::Instruction::ZExt, isSigned ? 1 : 0, value, wanted, [&](auto& in) {
    return type == Scalar::Double ? in.CreateSIToFP(value, wanted)
                                  : in.CreateIntCast(value, wanted, isSigned);
  });
}

Instructions::Raw Instructions::reinterpret(Raw value, Scalar type) {
  return state_->open().CreateBitOrPointerCast(value, state_->typeOf(type));
}

Instructions::Raw Instructions::variable(Scalar type, std::string_view name) {
  return *state_->variables.insert(state_->allocate(state_->typeOf(type), name)).first;
}

Instructions::Raw Instructions::stackMemory(size_t bytes) {
  return state_->allocate(llvm::ArrayType::get(state_->builder.getInt64Ty(), (bytes + 7) / 8),
                          "memory");
}

Instructions::Raw Instructions::element(Raw pointer, Raw index, size_t bytesEach) {
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(index); known && known->isZero())
    return pointer;
  return state_->once(llvm::Instruction::GetElementPtr, bytesEach, pointer, index, [&](auto& in) {
    return in.CreateGEP(llvm::ArrayType::get(in.getInt8Ty(), bytesEach), pointer, index);
  });
}

Instructions::Raw Instructions::load(Scalar type, Raw pointer, bool shared) {
  llvm::Type* loaded = state_->typeOf(type);
  // An aligned volatile access is one instruction. For an atomic one, the fast tier would have to
  // start LLVM's slow instruction selector.
  const auto make = [&](auto& in) {
    return in.CreateAlignedLoad(loaded, pointer, alignmentOf(loaded, shared), shared);
  };
  if (shared) return make(state_->open());
  const uint32_t writes = state_->variables.contains(pointer) ? 0 : state_->writes[currentBlock()];
  return state_->once(llvm::Instruction::Load, writes, pointer, loaded, make);
}

void Instructions::store(Raw value, Raw pointer, bool shared) {
  state_->open().CreateAlignedStore(value, pointer, alignmentOf(value->getType(), shared), shared);
  if (!state_->variables.contains(pointer)) return state_->noteWrite();
  state_->resultOf(llvm::Instruction::Load, 0, pointer, value->getType()) = value;
}

Instructions::Raw Instructions::fetchAndAdd(Raw pointer, Raw value) {
  state_->noteWrite();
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
  state_->noteWrite();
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

void Instructions::finish(size_t resumptions) { finishFunction(*state_->function, resumptions); }

}  // namespace trivium::codegen

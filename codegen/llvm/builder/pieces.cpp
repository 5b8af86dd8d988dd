#include "codegen/llvm/builder/pieces.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Module.h>

#include <vector>

#include "support/control/checkpoint.h"
#include "trivium/error.h"

namespace trivium::codegen {
namespace {

constexpr size_t kInstructionsOfPiece = 2000;
/// Of the 8 MiB that a thread usually has.
constexpr uint64_t kMostBytesOfRecord = 6 << 20;
/// A target is the number of a piece, followed by so many bits for one of its blocks.
constexpr unsigned kBitsOfBlock = 16;
constexpr uint64_t kReturned = ~uint64_t{0};

void cutLongBlocks(llvm::Function& function) {
  std::vector<llvm::Instruction*> cuts;
  for (llvm::BasicBlock& block : function) {
    checkpoint();
    size_t length = 0;
    for (llvm::Instruction& each : block) {
      if (++length % kInstructionsOfPiece == 0) cuts.push_back(&each);
    }
  }
  // From the end, so that each instruction moves once.
  for (llvm::Instruction* cut : llvm::reverse(cuts)) cut->getParent()->splitBasicBlock(cut);
}

class Splitter {
 public:
  explicit Splitter(llvm::Function& whole) : whole_(whole), builder_(whole.getContext()) {}

  void split() && {
    cutLongBlocks(whole_);
    assignBlocks();
    for (llvm::Argument& argument : whole_.args())
      arguments_.push_back(readFromRecord(argument, nullptr));
    for (llvm::Instruction& each : llvm::make_early_inc_range(llvm::instructions(whole_)))
      moveToRecord(each);
    if (bytes_ > kMostBytesOfRecord) {
      throw Error({.message = "the query is too large to compile",
                   .help = "split it into several queries, or put its constants into VALUES"},
                  Failure::Limit);
    }
    const uint64_t start = targetOf(&whole_.getEntryBlock());
    for (Piece& piece : pieces_) redirectExits(piece);
    for (Piece& piece : pieces_) {
      checkpoint();
      for (llvm::BasicBlock* block : piece.blocks)
        piece.function->splice(piece.function->end(), &whole_, block->getIterator());
    }
    emitLoop(start);
  }

 private:
  struct Piece {
    llvm::Function* function;
    /// Goes to the block that the caller asks for.
    llvm::SwitchInst* entrance;
    std::vector<llvm::BasicBlock*> blocks;
  };

  llvm::BasicBlock* startBlockIn(llvm::Function& function) {
    builder_.SetInsertPoint(llvm::BasicBlock::Create(whole_.getContext(), "", &function));
    return builder_.GetInsertBlock();
  }

  void addPiece() {
    llvm::Type* target = builder_.getInt64Ty();
    llvm::Function* function = llvm::Function::Create(
        llvm::FunctionType::get(target, {builder_.getPtrTy(), target}, false),
        llvm::Function::InternalLinkage, whole_.getName() + ".piece" + llvm::Twine(pieces_.size()),
        whole_.getParent());
    function->addFnAttrs({whole_.getContext(), whole_.getAttributes().getFnAttrs()});
    llvm::BasicBlock* entry = startBlockIn(*function);
    llvm::BasicBlock* never = startBlockIn(*function);
    builder_.CreateUnreachable();
    builder_.SetInsertPoint(entry);
    pieces_.push_back({function, builder_.CreateSwitch(function->getArg(1), never)});
  }

  /// Blocks lie in the order of the loops that they came from, so few loops are cut.
  void assignBlocks() {
    size_t size = kInstructionsOfPiece;
    for (llvm::BasicBlock& block : whole_) {
      if (size >= kInstructionsOfPiece) {
        checkpoint();
        addPiece();
        size = 0;
      }
      size += block.size();
      pieceOf_[&block] = pieces_.size() - 1;
      pieces_.back().blocks.push_back(&block);
    }
  }

  uint64_t reserve(uint64_t bytes) { return std::exchange(bytes_, bytes_ + llvm::alignTo(bytes, 8)); }

  /// Leaves the builder before `user`.
  llvm::Value* addressFor(llvm::Instruction* user, uint64_t offset) {
    builder_.SetInsertPoint(user);
    return addressIn(pieces_[pieceOf_.at(user->getParent())].function->getArg(0), offset);
  }

  llvm::Value* addressIn(llvm::Value* record, uint64_t offset) {
    return builder_.CreateConstGEP1_64(builder_.getInt8Ty(), record, offset);
  }

  /// Makes the users of `value` outside its `home` load it, and returns from where.
  uint64_t readFromRecord(llvm::Value& value, const llvm::BasicBlock* home) {
    const uint64_t offset = reserve(8);
    for (llvm::Use& use : llvm::make_early_inc_range(value.uses())) {
      auto* user = llvm::cast<llvm::Instruction>(use.getUser());
      if (user->getParent() != home)
        use.set(builder_.CreateLoad(value.getType(), addressFor(user, offset)));
    }
    return offset;
  }

  void moveToRecord(llvm::Instruction& value) {
    checkpoint();
    if (auto* variable = llvm::dyn_cast<llvm::AllocaInst>(&value)) {
      const uint64_t offset = reserve(*variable->getAllocationSize(whole_.getDataLayout()));
      for (llvm::Use& use : llvm::make_early_inc_range(variable->uses()))
        use.set(addressFor(llvm::cast<llvm::Instruction>(use.getUser()), offset));
      variable->eraseFromParent();
    } else if (value.isUsedOutsideOfBlock(value.getParent())) {
      const uint64_t offset = readFromRecord(value, value.getParent());
      builder_.CreateStore(&value, addressFor(value.getNextNode(), offset));
    }
  }

  /// Makes `block` one at which its piece can be entered.
  uint64_t targetOf(llvm::BasicBlock* block) {
    const auto [known, isNew] = targets_.try_emplace(block);
    if (isNew) {
      const size_t number = pieceOf_.at(block);
      llvm::SwitchInst* entrance = pieces_[number].entrance;
      known->second = number << kBitsOfBlock | entrance->getNumCases();
      entrance->addCase(builder_.getInt64(known->second), block);
    }
    return known->second;
  }

  void redirectExits(const Piece& piece) {
    checkpoint();
    llvm::DenseMap<llvm::BasicBlock*, llvm::BasicBlock*> exits;
    for (llvm::BasicBlock* block : piece.blocks) {
      llvm::Instruction* end = block->getTerminator();
      if (auto* leaving = llvm::dyn_cast<llvm::ReturnInst>(end)) {
        llvm::Value* address = addressFor(leaving, result_);
        if (llvm::Value* result = leaving->getReturnValue()) builder_.CreateStore(result, address);
        builder_.CreateRet(builder_.getInt64(kReturned));
        leaving->eraseFromParent();
        continue;
      }
      for (unsigned i = 0; i < end->getNumSuccessors(); ++i) {
        llvm::BasicBlock* next = end->getSuccessor(i);
        if (pieceOf_.at(next) == pieceOf_.at(block)) continue;
        llvm::BasicBlock*& exit = exits[next];
        if (!exit) {
          exit = startBlockIn(*piece.function);
          builder_.CreateRet(builder_.getInt64(targetOf(next)));
        }
        end->setSuccessor(i, exit);
      }
    }
  }

  void emitLoop(uint64_t start) {
    llvm::BasicBlock* entry = startBlockIn(whole_);
    llvm::Value* record =
        builder_.CreateAlloca(llvm::ArrayType::get(builder_.getInt64Ty(), bytes_ / 8));
    for (llvm::Argument& argument : whole_.args())
      builder_.CreateStore(&argument, addressIn(record, arguments_[argument.getArgNo()]));
    llvm::Value* pending = builder_.CreateAlloca(builder_.getInt64Ty());
    builder_.CreateStore(builder_.getInt64(start), pending);

    llvm::BasicBlock* done = startBlockIn(whole_);
    llvm::Type* type = whole_.getReturnType();
    type->isVoidTy() ? builder_.CreateRetVoid()
                     : builder_.CreateRet(builder_.CreateLoad(type, addressIn(record, result_)));

    llvm::BasicBlock* again = startBlockIn(whole_);
    llvm::Value* target = builder_.CreateLoad(builder_.getInt64Ty(), pending);
    llvm::SwitchInst* choice =
        builder_.CreateSwitch(builder_.CreateLShr(target, kBitsOfBlock), done);
    for (size_t number = 0; number < pieces_.size(); ++number) {
      choice->addCase(builder_.getInt64(number), startBlockIn(whole_));
      builder_.CreateStore(builder_.CreateCall(pieces_[number].function, {record, target}),
                           pending);
      builder_.CreateBr(again);
    }
    builder_.SetInsertPoint(entry);
    builder_.CreateBr(again);
  }

  llvm::Function& whole_;
  llvm::IRBuilder<> builder_;
  std::vector<Piece> pieces_;
  llvm::DenseMap<const llvm::BasicBlock*, size_t> pieceOf_;
  llvm::DenseMap<const llvm::BasicBlock*, uint64_t> targets_;
  // The size of the record, and places in it.
  uint64_t bytes_ = 0;
  uint64_t result_ = reserve(8);
  std::vector<uint64_t> arguments_;
};

}  // namespace

void exemptFromOptimizing(llvm::Function& function) {
  function.addFnAttr(llvm::Attribute::NoInline);
  function.addFnAttr(llvm::Attribute::OptimizeNone);
}

void splitIntoPieces(llvm::Function& function) {
  exemptFromOptimizing(function);
  Splitter(function).split();
}

}  // namespace trivium::codegen

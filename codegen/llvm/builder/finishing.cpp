#include "codegen/llvm/builder/finishing.h"

#include <llvm/IR/Dominators.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Local.h>
#include <llvm/Transforms/Utils/PromoteMemToReg.h>

#include "codegen/llvm/builder/pieces.h"
#include "support/control/checkpoint.h"

namespace trivium::codegen {
namespace {

/// In variables times blocks. Only a query with hundreds of patterns gets there.
constexpr size_t kLargestToPromote = 4'000'000;
/// In instructions. The optimising back end takes under a second for so many.
constexpr size_t kLargestFunction = 20'000;
constexpr size_t kMostResumptionsInRegisters = 8;
constexpr const char* kHasManyResumptions = "many-resumptions";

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

std::vector<llvm::AllocaInst*> variablesOf(llvm::Function& function) {
  std::vector<llvm::AllocaInst*> variables;
  for (llvm::Instruction& each : function.getEntryBlock()) {
    auto* variable = llvm::dyn_cast<llvm::AllocaInst>(&each);
    if (variable && llvm::isAllocaPromotable(variable)) variables.push_back(variable);
  }
  return variables;
}

}  // namespace

void finishFunction(llvm::Function& function, size_t resumptions) {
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
  // Putting a variable in registers takes time for each block, and so would optimising.
  if (isHuge || variablesOf(function).size() * function.size() > kLargestToPromote)
    return splitIntoPieces(function);
  if (resumptions > kMostResumptionsInRegisters) function.addFnAttr(kHasManyResumptions);
}

void promoteVariables(llvm::Function& function) {
  std::vector<llvm::AllocaInst*> variables = variablesOf(function);
  llvm::DominatorTree dominators(function);
  // The variables of each caller of a subroutine seem to live through all the others. In registers
  // they would make the code grow with the square of the callers.
  if (function.hasFnAttribute(kHasManyResumptions))
    std::erase_if(variables, [&](const auto* each) { return !isSetAhead(*each, dominators); });
  llvm::PromoteMemToReg(variables, dominators);
}

}  // namespace trivium::codegen

#include "runtime/exec/rows/scratch_state.h"

#include <algorithm>

namespace trivium::rt {

SeenState::SeenState(uint32_t keyWidth, uint32_t width, unsigned threads) {
  for (unsigned thread = 0; thread < threads; ++thread) sets_.emplace_back(keyWidth, width);
}

void SeenState::reset() {
  for (RowSet& set : sets_) set.clear();
}

void StackState::makeRoom(unsigned thread) {
  Stack& stack = stacks_[thread];
  stack.view.rowCapacity = std::max<uint64_t>(256, 2 * stack.view.rowCapacity);
  stack.rows.grow(stack.view.rowCapacity * width_);
  stack.view.rows = stack.rows.data();
}

void StackState::makeRoomForCells(unsigned thread) {
  Stack& stack = stacks_[thread];
  stack.chunks.push_back(stack.cells.emplace_back(kCellsPerChunk).data());
  stack.view.chunks = stack.chunks.data();
  stack.view.cellCapacity += kCellsPerChunk;
}

}  // namespace trivium::rt

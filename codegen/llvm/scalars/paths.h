#pragma once

// A path under construction lives in the stack frame of the loops that walk it.

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// Lasts until this place in the code is reached again.
Path makePath(Context& c, const Row& parts);
Val<int64_t> lengthOf(Builder& b, Path path);
Val<TermId> termAt(Builder& b, Path path, Val<int64_t> position);
/// Jumps to `repeats` if appending `terms` would repeat a pair of neighbours.
void checkGrowth(Builder& b, Path path, const std::vector<Val<TermId>>& terms, Label repeats);
/// From the last cell to the first.
void forEachCell(Builder& b, Path path, const std::function<void(Path cell, Label done)>& body);

}  // namespace trivium::codegen

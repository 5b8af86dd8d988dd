#pragma once

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// The rows that a depth-first walk has yet to extend, starting empty.
///
/// A row's paths share all but their last cells with the row that it came from, so only those are
/// copied. Rows leave in the reverse of their arrival, and so can their cells.
class Stack {
 public:
  Stack(Context& c, ResourceId id);

  Val<bool> isEmpty() const { return *rows_ == 0; }
  /// The paths of `origin` must last until the row is popped and done with.
  void push(Row row, const Row& origin);
  Row pop();

 private:
  Path copyNewCells(Path path, Path origin);
  Val<uint32_t*> rowAt(Val<uint64_t> number) const;

  Context& c_;
  ResourceId id_;
  const Layout& layout_;
  Val<rt::StackView*> view_;
  Local<uint64_t> rows_;
  Local<uint64_t> cells_;
};

}  // namespace trivium::codegen

#pragma once

#include "codegen/llvm/structures/sets.h"
#include "codegen/llvm/structures/sorted_index.h"

namespace trivium::codegen {

/// The terms of one side of a Merge as a bitmap, while that side stays the same.
///
/// Marking a list takes time for each of its terms, which a merge with a short list must not spend.
/// So a list is marked only when the merges that it has been in have cost about as much.
class MarkedTerms {
 public:
  MarkedTerms(Builder& b, Set& marks);

  /// Whether the marks are those of `terms`, which is not empty and is about to be in a merge whose
  /// shortest side has `shortest` rows.
  Val<bool> prepare(const SortedTerms& terms, Word shortest) const;
  void jumpUnlessMarked(Val<TermId> term, Label missing) const;

 private:
  Builder& b_;
  Set& marks_;
  /// The first row of the latest list.
  Local<uint32_t> latest_;
  /// The work that is left before that list is marked. Not above zero once it is.
  Local<int64_t> debt_;
};

}  // namespace trivium::codegen

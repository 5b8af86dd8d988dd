#pragma once

// Resources that are addressed by the id of a term of the data.

#include "codegen/llvm/structures/lookups.h"

namespace trivium::codegen {

/// Adds to this thread's Weights.
class Weigher {
 public:
  Weigher(Context& c, ResourceId id);

  void clear() const;
  /// Shows this thread's later look-ups what has been added.
  void publish() const { view_.field(&rt::WeightsView::count).store(*count_); }
  /// `share` is a positive integer.
  void add(Val<TermId> term, const Cell& share) const;

 private:
  Context& c_;
  Val<rt::WeightsView*> view_;
  Val<int64_t*> weights_;
  Val<TermId*> terms_;
  Local<uint32_t> count_;
};

/// Loops over the rows of Weights: all of them, or that of the one term in `keys`.
void forEachWeight(Context& c, ResourceId id, const Row& keys, const std::optional<Morsel>& morsel,
                   const RowBody& body);

void findInSieve(Context& c, ResourceId sieve, Val<TermId> term,
                 const std::optional<Morsel>& morsel, const RowBody& body);

}  // namespace trivium::codegen

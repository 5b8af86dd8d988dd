#pragma once

#include <algorithm>
#include <bit>
#include <span>

#include "runtime/base/memory.h"
#include "runtime/exec/interface.h"

namespace trivium::rt {

/// Owns the arrays of a MarksView: a set of terms as a bitmap, and in the order of their arrival.
class TermMarks {
 public:
  MarksView* view() { return &view_; }
  std::span<TermId> terms() const { return {view_.terms, view_.count}; }
  uint64_t bytes() const { return bits_.size() * sizeof(uint64_t) + view_.count * sizeof(TermId); }

  /// For the terms below `limit`.
  void makeRoom(uint32_t limit) {
    const size_t needed = size_t{limit} + 1;
    if (needed <= terms_.size()) return;
    terms_.grow(needed + needed / 8);
    bits_.grow(terms_.size() / 64 + 1);
    view_.bits = bits_.data();
    view_.terms = terms_.data();
  }

  void insertAll(std::span<const TermId> added) {
    const MarksView view = view_;
    TermId* end = view.terms + view.count;
    for (const TermId term : added) {
      const uint64_t word = view.bits[bitmapWordOf(term)];
      view.bits[bitmapWordOf(term)] = word | bitOf(term);
      *end = term;
      end += ~word >> raw(term) % 64 & 1;
    }
    view_.count = end - view.terms;
  }

  void clear() {
    uint64_t* bits = view_.bits;
    for (const TermId term : terms()) bits[bitmapWordOf(term)] = 0;
    view_.count = 0;
  }
  /// Likewise if bits are set for terms that are not listed.
  void wipe() {
    std::ranges::fill(bits_, 0);
    view_.count = 0;
  }

 private:
  Array<uint64_t> bits_{0, Density::Sparse};
  Array<TermId> terms_{0, Density::Sparse};
  MarksView view_{};
};

/// Calls `visit` with the position of each bit that is set.
template <class Visit>
void forEachBit(uint64_t bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<uint32_t>(std::countr_zero(bits)));
}

}  // namespace trivium::rt

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/exec/rows/term_marks.h"

namespace trivium::rt {

/// One strongly connected component that is likely to be most of a graph. It is found in a few
/// sweeps over the edges from front to back, where Tarjan's algorithm would miss the cache at each.
class Giant {
 public:
  /// Each of `nodes` points to a term, the terms that it steps to, and kEndOfTerms. They are best
  /// in the order of a breadth-first search. Gives nothing if a few sweeps do not suffice.
  static std::optional<Giant> find(std::span<const TermId* const> nodes, uint32_t termLimit);

  bool has(TermId term) const { return contains(members_, term); }
  /// Each member does.
  bool reaches(TermId term) const { return contains(reached_, term); }
  /// In ascending order.
  template <class Visit>
  void forEachMember(const Visit& visit) const {
    for (uint32_t word = 0; word < members_.size(); ++word)
      forEachBit(members_[word], [&](uint32_t bit) { visit(TermId{64 * word + bit}); });
  }

 private:
  using Bits = Array<uint64_t>;

  explicit Giant(uint32_t termLimit) : reached_(termLimit / 64 + 1), members_(reached_.size()) {}

  static bool contains(const Bits& bits, TermId term) {
    return (bits[bitmapWordOf(term)] & bitOf(term)) != 0;
  }
  static void insert(const Bits& bits, TermId term) { bits[bitmapWordOf(term)] |= bitOf(term); }

  Bits reached_, members_;
};

}  // namespace trivium::rt

#pragma once

#include "runtime/exec/state.h"
#include "runtime/store/index.h"

namespace trivium::rt {

/// Compares tables as sets of rows of terms. A computed number is the same term as its canonical
/// spelling in the data, and gets no id for being compared.
class RowComparison {
 public:
  struct Outcome {
    bool firstHasAll;
    bool secondHasAll;
  };

  RowComparison(const Layout& layout, Execution& execution)
      : layout_(layout), width_(wordsOf(layout)), execution_(execution) {}

  /// The same for the same bag of rows, in any order.
  uint64_t checksumOf(RowSpan rows) const;
  Outcome compare(RowSpan first, RowSpan second) const;

 private:
  uint64_t hashOf(const uint32_t* row) const;
  bool areSame(const uint32_t* one, const uint32_t* other, unsigned thread) const;
  /// For the rows whose hash falls to `part` of `parts`.
  Outcome comparePart(RowSpan first, RowSpan second, unsigned part, unsigned parts) const;

  const Layout& layout_;
  uint32_t width_;
  Execution& execution_;
};

}  // namespace trivium::rt

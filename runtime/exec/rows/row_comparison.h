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
      : layout_(layout), execution_(execution) {}

  /// The same for the same bag of rows, in any order.
  uint64_t checksumOf(ColumnSpan rows) const;
  Outcome compare(ColumnSpan first, ColumnSpan second) const;

 private:
  uint64_t hashOf(ColumnSpan rows, uint64_t row) const;
  /// Of their first rows.
  bool areSame(ColumnSpan one, ColumnSpan other, unsigned thread) const;
  /// For the rows that were dealt to the thread.
  template <class Dealt>
  Outcome compareOwn(ColumnSpan first, ColumnSpan second, const Dealt& deal, unsigned thread) const;

  const Layout& layout_;
  Execution& execution_;
};

}  // namespace trivium::rt

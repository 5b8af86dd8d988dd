#pragma once

#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/state.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

class RangesState final : public InvokedState {
 public:
  RangesState(const resource::Ranges& spec, const Layout& layout, Execution& execution)
      : spec_(spec), width_(wordsOf(layout)), execution_(execution), rows_(width_) {}

  uint64_t finish() override;
  RowSpan rowsFor(unsigned thread, const TermId* arguments) override;
  uint64_t bytes() const override { return rows_.bytes(); }

 private:
  /// Where a range ends. If `value` is unbound, it does not.
  struct Edge {
    Value value;
    bool isIncluded = true;
  };

  /// `outward` is -1 for the lower end, and 1 for the upper.
  Edge edgeOf(resource::Ranges::End end, Value base, Value offset, double outward,
              unsigned thread) const;
  /// The first and the end of those that have the first of these keys.
  std::pair<uint64_t, uint64_t> rowsStartingWith(const uint32_t* keys) const;
  Value valueIn(const uint32_t* row) const { return cellAt<Value>(row + spec_.keys); }

  const resource::Ranges& spec_;
  uint32_t width_;
  Execution& execution_;
  RowList rows_;
  /// The terms in the first column, and where the rows of each begin and those of the last end.
  Index firstKeys_;
  std::vector<uint64_t> firstRows_;
  bool hasFloats_ = false;
};

}  // namespace trivium::rt

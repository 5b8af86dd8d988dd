#pragma once

#include "runtime/exec/sort/row_order.h"

namespace trivium::rt {

/// The first `wanted` of the rows, as `sortRows` gives them. If the budget has no room for sorting
/// all at once, it goes through them in runs, from front to back, twice.
ColumnList sortWithinBudget(ColumnList rows, std::span<const Type> layout,
                            std::span<const RowOrder::Key> keys, uint64_t wanted,
                            Execution& execution);

}  // namespace trivium::rt

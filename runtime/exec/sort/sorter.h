#pragma once

#include <optional>
#include <span>

#include "runtime/exec/sort/row_order.h"

namespace trivium::rt {

/// Those at the front.
struct WantedRows {
  uint64_t count = UINT64_MAX;
  /// The rows before this one may come in any order.
  uint64_t firstInOrder = 0;
};

/// The first `wanted` of the rows. Equal ones keep their order. It uses all threads,
/// unless one of a running pipeline asks, and gives its number.
ColumnList sortRows(const RowOrder& order, std::span<const Type> layout, WantedRows wanted,
                    Execution& execution, std::optional<unsigned> thread = std::nullopt);

}  // namespace trivium::rt

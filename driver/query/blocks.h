#pragma once

// Running a plan on one block of the triples after another, so that neither a sorted copy of them
// nor all of its groups are in memory at once. It applies to one scan under operators that work row
// by row, or that group by the scan's subject or object.

#include "ir/algebra.h"
#include "runtime/store/dataset.h"
#include "trivium/table.h"

namespace trivium {

struct Blocks {
  /// Empty if the plan is to run on the whole.
  std::vector<rt::TripleBlock> ranges;
  /// If present, only this aggregate runs on each block. Its few groups span blocks.
  std::optional<ir::Plan> counts;
};

Blocks blocksFor(const ir::Plan& plan, const rt::Dataset& data,
                 std::optional<uint64_t> memoryLimit);

ir::Query partialCounts(const ir::Plan& counts);
/// `plan` with the sums of the `partial` counts in place of the aggregate.
ir::Plan withTotals(const ir::Plan& plan, const ir::Plan& counts, const Table& partial);

}  // namespace trivium

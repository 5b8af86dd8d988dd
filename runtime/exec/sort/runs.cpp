// Sorted runs are not merged row by row, which would compare texts on one thread. A sample cuts
// them all at the same keys instead, and the pieces between two cuts are sorted together as one run
// was.

#include "runtime/exec/sort/runs.h"

#include <cmath>
#include <ranges>

#include "runtime/exec/execution.h"
#include "runtime/exec/sort/radix.h"
#include "runtime/exec/sort/sorter.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kMostSamplesOfRun = 64;

uint64_t lengthOfRuns(uint64_t rows, std::span<const Type> layout) {
  uint64_t bytesOfRow = 2 * sizeof(SortItem);
  for (const Type type : layout) bytesOfRow += wordsOf(type) * sizeof(uint32_t);
  if (rows <= shortestRun() || hasRoomFor(rows * bytesOfRow)) return rows;
  // So many runs would have less than a row between two cuts.
  const auto shortest = std::max(shortestRun(), static_cast<uint64_t>(std::sqrt(rows)));
  // Between two cuts there may be twice as many rows.
  while (rows / 2 >= shortest && !hasRoomFor(2 * rows * bytesOfRow)) rows -= rows / 2;
  return rows;
}

}  // namespace

ColumnList sortWithinBudget(ColumnList rows, std::span<const Type> layout,
                            std::span<const RowOrder::Key> keys, uint64_t wanted,
                            Execution& execution) {
  const auto sorted = [&](ColumnSpan some, uint64_t first = UINT64_MAX) {
    return sortRows(RowOrder(some, keys, execution), layout, {first}, execution);
  };
  const uint64_t count = rows.size(), length = lengthOfRuns(count, layout);
  if (length == count) return sorted(rows.span(), wanted);

  // By run: the first row that has not been taken.
  std::vector<uint64_t> cursors;
  for (uint64_t start = 0; start < count; start += length) {
    rows.put(start, sorted(rows.span().part(start, std::min(length, count - start))).span());
    cursors.push_back(start);
  }
  const RowOrder order(rows.span(), keys, execution);
  const auto precedes = [&](uint64_t a, uint64_t b) {
    return a < b ? !order.precedes(b, a, 0) : order.precedes(a, b, 0);
  };
  const uint64_t samplesOfRun = std::min({kMostSamplesOfRun, length, 2 * cursors.size()});
  std::vector<uint64_t> samples;
  for (uint64_t row = 0; row < count; row += length / samplesOfRun) samples.push_back(row);
  std::ranges::sort(samples, precedes);

  ColumnList all(layout), between(layout);
  for (size_t cut = samplesOfRun; all.size() < std::min(count, wanted); cut += samplesOfRun) {
    between.resize(0);
    for (size_t run = 0; run < cursors.size(); ++run) {
      const auto left = std::views::iota(cursors[run], std::min(count, (run + 1) * length));
      const auto comesFirst = [&](uint64_t row) {
        return cut >= samples.size() || precedes(row, samples[cut]);
      };
      const uint64_t taken = std::ranges::partition_point(left, comesFirst) - left.begin();
      between.append(rows.span().part(cursors[run], taken));
      cursors[run] += taken;
    }
    all.append(sorted(between.span(), wanted - all.size()).span());
  }
  return all;
}

}  // namespace trivium::rt

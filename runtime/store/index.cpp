#include "runtime/store/index.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <limits>
#include <numeric>

#include "runtime/base/growing_array.h"
#include "runtime/store/key_ranges.h"
#include "runtime/store/row_sorter.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

/// With this many positions per key, a dense directory is as large as a hashed one.
constexpr uint64_t kMaxPositionsPerKey = 8;
constexpr size_t kRowsPerBatch = 64;
constexpr uint32_t kRowsSortedPerTask = 1 << 13;
constexpr uint32_t kFewestRowsForThreads = 1 << 15;

GrowingArray<uint32_t> sortedKeys(const KeyRanges::Range& range) {
  const auto forEachKey = [&](const auto& visit) {
    for (const UnsortedRows& part : range.parts) {
      const StridedWords keys = part.words.front();
      for (uint64_t row = 0; row < part.count; ++row) visit(keys[row]);
    }
  };
  GrowingArray<uint32_t> keys;
  if (range.span / 64 > 4 * range.rows) {
    uint32_t* next = keys.extend(range.rows);
    forEachKey([&](uint32_t key) { *next++ = key; });
    std::sort(keys.begin(), keys.end());
    keys.truncate(std::unique(keys.begin(), keys.end()) - keys.begin());
    return keys;
  }
  const Array<uint64_t> present(range.span / 64 + 1);
  forEachKey([&, first = range.firstKey](uint32_t key) {
    const uint32_t bit = key - first;
    present[bit / 64] |= uint64_t{1} << (bit % 64);
  });
  size_t count = 0;
  for (const uint64_t bits : present) count += std::popcount(bits);
  uint32_t* next = keys.extend(count);
  for (size_t word = 0; word < present.size(); ++word) {
    for (uint64_t bits = present[word]; bits != 0; bits &= bits - 1)
      *next++ = range.firstKey + 64 * word + std::countr_zero(bits);
  }
  return keys;
}

}  // namespace

Index::Index(const IndexInput& input, ThreadPool* pool) {
  std::vector<UnsortedRows> parts;
  for (const RowSpan& rows : input.parts) {
    if (rows.count == 0) continue;
    UnsortedRows& part = parts.emplace_back(UnsortedRows{rows.count});
    for (const uint32_t word : input.order) part.words.push_back({rows.words + word, input.width});
  }
  build(parts, input.order.size() - 1, pool, input.dropDuplicates);
}

Index::Index(ColumnSpan rows, std::span<const Type> layout, std::span<const uint32_t> columns,
             ThreadPool* pool) {
  UnsortedRows all{rows.count};
  for (const uint32_t column : columns) {
    const uint32_t width = wordsOf(layout[column]);
    for (uint32_t word = 0; word < width; ++word)
      all.words.push_back(
          {rows.count > 0 ? rows.placeOf(column, 0, width) + word : nullptr, width});
  }
  build({&all, 1}, all.words.size() - 1, pool, false);
}

void Index::build(std::span<const UnsortedRows> parts, uint32_t restWidth, ThreadPool* pool,
                  bool asSet) {
  uint64_t rows = 0;
  for (const UnsortedRows& part : parts) rows += part.count;
  if (rows >= std::numeric_limits<int32_t>::max()) {
    throw Error({.message = "one index would hold more than 2,147,483,646 rows"}, Failure::Limit);
  }
  view_.rows = rows;
  if (rows == 0) {
    offsets_.grow(2);
    view_.offsets = offsets_.data();
    return;
  }

  ThreadPool alone(1);
  ThreadPool& crew = pool ? *pool : alone;
  {
    const KeyRanges ranges(parts, rows, crew);
    const std::vector<uint32_t> positions = placeKeys(ranges, crew);
    offsets_.grow(size_t{view_.positions} + 2);
    rest_.grow(rows * restWidth);
    view_.offsets = offsets_.data();
    view_.rest = rest_.data();
    crew.forEach(ranges.all().size(), true, [&](size_t at) {
      const KeyRanges::Range& range = ranges.all()[at];
      scatter(range.parts, restWidth, range.rowsBefore, positions[at], positions[at + 1]);
    });
  }
  const bool mayRepeat = restWidth > 0 ? sortEachKey(restWidth, crew, asSet) : asSet;
  if (mayRepeat) dropDuplicates(restWidth);
}

std::vector<uint32_t> Index::placeKeys(const KeyRanges& ranges, ThreadPool& pool) {
  const std::span<const KeyRanges::Range> all = ranges.all();
  std::vector<GrowingArray<uint32_t>> keys(all.size());
  pool.forEach(all.size(), true, [&](size_t at) { keys[at] = sortedKeys(all[at]); });
  for (const GrowingArray<uint32_t>& some : keys) distinctKeys_ += some.size();
  view_.firstKey = all.front().firstKey;
  const uint64_t span = all.back().firstKey + all.back().span - view_.firstKey;
  const uint64_t widestDense = std::max<uint64_t>(kMaxPositionsPerKey * distinctKeys_, view_.rows);
  const bool isDense = span <= std::min<uint64_t>(widestDense, std::numeric_limits<int32_t>::max());
  std::vector<uint32_t> positions = {0};
  for (size_t at = 0; at < all.size(); ++at)
    positions.push_back(positions.back() + (isDense ? all[at].span : keys[at].size()));
  view_.positions = positions.back();
  if (isDense) return positions;

  keys_.grow(distinctKeys_);
  slots_.grow(std::bit_ceil(size_t{2} * distinctKeys_));
  view_.keys = keys_.data();
  view_.slots = slots_.data();
  view_.slotMask = slots_.size() - 1;
  const bool isShared = all.size() > 1 && pool.size() > 1;
  const auto takes = [&](uint64_t& slot, uint64_t entry) {
    uint64_t free = 0;
    if (isShared) return std::atomic_ref(slot).compare_exchange_strong(free, entry);
    if (slot == free) slot = entry;
    return slot == entry;
  };
  pool.forEach(all.size(), true, [&](size_t range) {
    uint64_t position = positions[range];
    for (const uint32_t key : keys[range]) {
      keys_[position++] = key;
      uint32_t at = firstSlot(key, view_.slotMask);
      while (!takes(slots_[at], position << 32 | key)) at = (at + 1) & view_.slotMask;
    }
  });
  return positions;
}

void Index::scatter(std::span<const UnsortedRows> parts, uint32_t restWidth, uint32_t firstRow,
                    uint32_t firstPosition, uint32_t endOfPositions) {
  // A position's count, and then its cursor, is kept one place on, and ends as the next one's
  // offset.
  const IndexView view = view_;
  uint32_t* offsets = offsets_.data();
  // The rows go all over the arrays, so a batch's places are fetched before any is used.
  const auto forEachBatch = [&](const auto& visit) {
    std::array<uint32_t, kRowsPerBatch> positions{};
    for (const UnsortedRows& part : parts) {
      const StridedWords keys = part.words.front();
      for (uint64_t first = 0; first < part.count; first += kRowsPerBatch) {
        const size_t count = std::min<uint64_t>(kRowsPerBatch, part.count - first);
        for (size_t i = 0; view.slots && i < count; ++i)
          __builtin_prefetch(&view.slots[firstSlot(keys[first + i], view.slotMask)]);
        for (size_t i = 0; i < count; ++i) {
          positions[i] = view.positionOf(keys[first + i]);
          __builtin_prefetch(&offsets[positions[i] + 1]);
        }
        visit(part, first, std::span(positions).first(count));
      }
    }
  };
  forEachBatch(
      [&](const UnsortedRows& /*part*/, uint64_t /*first*/, std::span<uint32_t> positions) {
        for (const uint32_t position : positions) ++offsets[position + 1];
      });
  std::exclusive_scan(offsets + firstPosition + 1, offsets + endOfPositions + 1,
                      offsets + firstPosition + 1, firstRow);
  uint32_t* rest = rest_.data();
  forEachBatch([&](const UnsortedRows& part, uint64_t first, std::span<uint32_t> places) {
    for (uint32_t& place : places) {
      place = offsets[place + 1]++;
      __builtin_prefetch(rest + size_t{place} * restWidth);
    }
    for (uint32_t word = 0; word < restWidth; ++word) {
      const StridedWords from = part.words[word + 1];
      for (size_t i = 0; i < places.size(); ++i)
        rest[size_t{places[i]} * restWidth + word] = from[first + i];
    }
  });
}

bool Index::sortEachKey(uint32_t restWidth, ThreadPool& pool, bool seeksDuplicates) {
  std::atomic<bool> hasDuplicates = false;
  // A task has the keys whose rows start in its range.
  const auto sortTask = [&](size_t task) {
    const std::span<const uint32_t> starts(offsets_.data(), view_.positions);
    RowSorter sorter(restWidth);
    for (size_t position =
             std::ranges::lower_bound(starts, task * kRowsSortedPerTask) - starts.begin();
         position < starts.size() && starts[position] < (task + 1) * kRowsSortedPerTask;
         ++position) {
      const size_t count = offsets_[position + 1] - offsets_[position];
      if (count < 2) continue;
      uint32_t* rows = &rest_[size_t{offsets_[position]} * restWidth];
      sorter.sort(rows, count);
      if (seeksDuplicates && !hasDuplicates && sorter.hasRepeats(rows, count)) hasDuplicates = true;
    }
  };
  pool.forEach(view_.rows / kRowsSortedPerTask + 1, view_.rows >= kFewestRowsForThreads, sortTask);
  return hasDuplicates;
}

void Index::dropDuplicates(uint32_t restWidth) {
  uint32_t* const rest = rest_.data();
  uint32_t kept = 0;
  for (uint32_t position = 0, row = 0; position < view_.positions; ++position) {
    const uint32_t firstKept = kept;
    for (const uint32_t end = offsets_[position + 1]; row < end; ++row) {
      const uint32_t* from = rest + size_t{row} * restWidth;
      uint32_t* to = rest + size_t{kept} * restWidth;
      const uint32_t* previous = kept > firstKept ? to - restWidth : from;
      bool isNew = kept == firstKept;
      for (uint32_t word = 0; word < restWidth; ++word) {
        isNew |= from[word] != previous[word];
        to[word] = from[word];
      }
      kept += isNew ? 1 : 0;
    }
    offsets_[position + 1] = kept;
  }
  view_.rows = kept;
}

}  // namespace trivium::rt

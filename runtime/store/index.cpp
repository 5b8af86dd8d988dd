#include "runtime/store/index.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <limits>
#include <numeric>

#include "runtime/store/row_sorter.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

/// With this many positions per key, a dense directory is as large as a hashed one.
constexpr uint64_t kMaxPositionsPerKey = 8;
constexpr size_t kRowsPerBatch = 64;
constexpr uint32_t kRowsSortedPerTask = 1 << 13;
constexpr uint32_t kFewestRowsForThreads = 1 << 15;

/// One word of each of many rows, be they packed or held by column.
struct StridedWords {
  const uint32_t* first;
  uint32_t stride;

  uint32_t operator[](uint64_t row) const { return wordAt(first, row * stride); }
};

template <class Parts, class Visit>
void forEachKey(const Parts& parts, const Visit& visit) {
  for (const auto& part : parts) {
    const StridedWords keys = part.words.front();
    for (uint64_t row = 0; row < part.count; ++row) visit(keys[row]);
  }
}

template <class Parts>
std::vector<uint32_t> sortedKeys(const Parts& parts, uint64_t rows, uint32_t first, uint64_t span) {
  std::vector<uint32_t> keys;
  if (span / 64 > 4 * rows) {
    forEachKey(parts, [&](uint32_t key) { keys.push_back(key); });
    std::sort(keys.begin(), keys.end());
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return keys;
  }
  const Array<uint64_t> present(span / 64 + 1);
  forEachKey(parts, [&](uint32_t key) {
    const uint32_t bit = key - first;
    present[bit / 64] |= uint64_t{1} << (bit % 64);
  });
  for (size_t word = 0; word < present.size(); ++word) {
    for (uint64_t bits = present[word]; bits != 0; bits &= bits - 1) {
      keys.push_back(first + 64 * word + std::countr_zero(bits));
    }
  }
  return keys;
}

}  // namespace

/// Rows to sort, with their words in the order of the index.
struct Index::Part {
  uint64_t count;
  std::vector<StridedWords> words;
};

Index::Index(const IndexInput& input, ThreadPool* pool) {
  std::vector<Part> parts;
  for (const RowSpan& rows : input.parts) {
    if (rows.count == 0) continue;
    Part& part = parts.emplace_back(Part{rows.count});
    for (const uint32_t word : input.order) part.words.push_back({rows.words + word, input.width});
  }
  build(parts, input.order.size() - 1, pool, input.dropDuplicates);
}

Index::Index(ColumnSpan rows, std::span<const Type> layout, std::span<const uint32_t> columns,
             ThreadPool* pool) {
  Part all{rows.count};
  for (const uint32_t column : columns) {
    const uint32_t width = wordsOf(layout[column]);
    for (uint32_t word = 0; word < width; ++word)
      all.words.push_back(
          {rows.count > 0 ? rows.placeOf(column, 0, width) + word : nullptr, width});
  }
  build({&all, 1}, all.words.size() - 1, pool, false);
}

void Index::build(std::span<const Part> parts, uint32_t restWidth, ThreadPool* pool, bool asSet) {
  uint64_t rows = 0;
  for (const Part& part : parts) rows += part.count;
  if (rows >= std::numeric_limits<int32_t>::max()) {
    throw Error({.message = "one index would hold more than 2,147,483,646 rows"}, Failure::Limit);
  }
  view_.rows = rows;
  if (rows > 0) placeKeys(parts, rows);
  offsets_.grow(size_t{view_.positions} + 2);
  rest_.grow(rows * restWidth);
  view_.offsets = offsets_.data();
  view_.rest = rest_.data();
  scatter(parts, restWidth);
  const bool mayRepeat = restWidth > 0 ? sortEachKey(restWidth, pool, asSet) : asSet;
  if (mayRepeat) dropDuplicates(restWidth);
}

void Index::placeKeys(std::span<const Part> parts, uint64_t rows) {
  uint32_t first = std::numeric_limits<uint32_t>::max();
  uint32_t last = 0;
  forEachKey(parts, [&](uint32_t key) {
    first = std::min(first, key);
    last = std::max(last, key);
  });
  const uint64_t span = uint64_t{last} - first + 1;
  const std::vector<uint32_t> keys = sortedKeys(parts, rows, first, span);
  distinctKeys_ = keys.size();
  view_.firstKey = first;
  const uint64_t widestDense = std::max(kMaxPositionsPerKey * keys.size(), rows);
  if (span <= std::min<uint64_t>(widestDense, std::numeric_limits<int32_t>::max())) {
    view_.positions = span;
    return;
  }
  keys_.grow(keys.size());
  std::copy(keys.begin(), keys.end(), keys_.begin());
  slots_.grow(std::bit_ceil(2 * keys.size()));
  view_.positions = keys.size();
  view_.keys = keys_.data();
  view_.slots = slots_.data();
  view_.slotMask = slots_.size() - 1;
  for (uint64_t position = 0; position < keys.size(); ++position) {
    uint32_t at = firstSlot(keys[position], view_.slotMask);
    while (slots_[at] != 0) at = (at + 1) & view_.slotMask;
    slots_[at] = (position + 1) << 32 | keys[position];
  }
}

void Index::scatter(std::span<const Part> parts, uint32_t restWidth) {
  // Counts are kept two places on, so that each cursor ends as the next position's offset.
  const IndexView view = view_;
  uint32_t* offsets = offsets_.data();
  // The rows go all over the arrays, so a batch's places are fetched before any is used.
  const auto forEachBatch = [&](const auto& visit) {
    std::array<uint32_t, kRowsPerBatch> positions{};
    for (const Part& part : parts) {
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
  forEachBatch([&](const Part& /*part*/, uint64_t /*first*/, std::span<uint32_t> positions) {
    for (const uint32_t position : positions) ++offsets[position + 2];
  });
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  uint32_t* rest = rest_.data();
  forEachBatch([&](const Part& part, uint64_t first, std::span<uint32_t> places) {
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

bool Index::sortEachKey(uint32_t restWidth, ThreadPool* pool, bool seeksDuplicates) {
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
  ThreadPool alone(1);
  (pool ? *pool : alone)
      .forEach(view_.rows / kRowsSortedPerTask + 1, view_.rows >= kFewestRowsForThreads, sortTask);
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

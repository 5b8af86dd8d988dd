#include "runtime/store/index.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>

#include "trivium/error.h"

namespace trivium::rt {
namespace {

/// With this many positions per key, a dense directory is as large as a hashed one.
constexpr uint64_t kMaxPositionsPerKey = 8;
constexpr size_t kRowsPerBatch = 64;
constexpr uint32_t kPositionsPerTask = 1024;
constexpr uint32_t kFewestRowsForThreads = 1 << 15;

template <class Visit>
void forEachRow(const IndexInput& input, const Visit& visit) {
  for (const RowSpan& part : input.parts) {
    for (uint64_t row = 0; row < part.count; ++row) visit(part.words + row * input.width);
  }
}

std::vector<uint32_t> sortedKeys(const IndexInput& input, uint64_t rows, uint32_t first,
                                 uint64_t span) {
  const uint32_t keyWord = input.order.front();
  std::vector<uint32_t> keys;
  if (span / 64 > 4 * rows) {
    forEachRow(input, [&](const uint32_t* row) { keys.push_back(wordAt(row, keyWord)); });
    std::sort(keys.begin(), keys.end());
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return keys;
  }
  const Array<uint64_t> present(span / 64 + 1);
  forEachRow(input, [&](const uint32_t* row) {
    const uint32_t bit = wordAt(row, keyWord) - first;
    present[bit / 64] |= uint64_t{1} << (bit % 64);
  });
  for (size_t word = 0; word < present.size(); ++word) {
    for (uint64_t bits = present[word]; bits != 0; bits &= bits - 1) {
      keys.push_back(first + 64 * word + std::countr_zero(bits));
    }
  }
  return keys;
}

template <class Row>
void sortAs(uint32_t* words, size_t count) {
  Row* rows = reinterpret_cast<Row*>(words);
  if (!std::is_sorted(rows, rows + count)) std::sort(rows, rows + count);
}

void sortRows(uint32_t* words, size_t count, uint32_t width) {
  if (width == 1) return sortAs<uint32_t>(words, count);
  if (width == 2) return sortAs<std::array<uint32_t, 2>>(words, count);
  if (width == 3) return sortAs<std::array<uint32_t, 3>>(words, count);
  const std::vector<uint32_t> copy(words, words + count * width);
  std::vector<const uint32_t*> rows(count);
  for (size_t row = 0; row < count; ++row) rows[row] = &copy[row * width];
  std::sort(rows.begin(), rows.end(), [&](const uint32_t* a, const uint32_t* b) {
    return std::lexicographical_compare(a, a + width, b, b + width);
  });
  for (const uint32_t* row : rows) words = std::copy_n(row, width, words);
}

}  // namespace

Index::Index(const IndexInput& input, ThreadPool* pool) {
  uint64_t rows = 0;
  for (const RowSpan& part : input.parts) rows += part.count;
  if (rows >= std::numeric_limits<int32_t>::max()) {
    throw Error({.message = "one index would hold more than 2,147,483,646 rows"}, Failure::Limit);
  }
  const auto restWidth = static_cast<uint32_t>(input.order.size() - 1);
  view_.rows = rows;
  if (rows > 0) placeKeys(input, rows);
  offsets_.grow(size_t{view_.positions} + 2);
  rest_.grow(rows * restWidth);
  view_.offsets = offsets_.data();
  view_.rest = rest_.data();
  scatter(input);
  if (restWidth > 0) sortEachKey(restWidth, pool);
  if (input.dropDuplicates) dropDuplicates(restWidth);
}

void Index::placeKeys(const IndexInput& input, uint64_t rows) {
  uint32_t first = std::numeric_limits<uint32_t>::max();
  uint32_t last = 0;
  forEachRow(input, [&, keyWord = input.order.front()](const uint32_t* row) {
    first = std::min(first, wordAt(row, keyWord));
    last = std::max(last, wordAt(row, keyWord));
  });
  const uint64_t span = uint64_t{last} - first + 1;
  const std::vector<uint32_t> keys = sortedKeys(input, rows, first, span);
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

void Index::scatter(const IndexInput& input) {
  // Counts are kept two places on, so that each cursor ends as the next position's offset.
  const IndexView view = view_;
  const uint32_t keyWord = input.order.front();
  const std::span<const uint32_t> restWords = std::span(input.order).subspan(1);
  uint32_t* offsets = offsets_.data();
  const auto forEachPlaced = [&](const auto& anticipate, const auto& visit) {
    // The rows go all over the arrays, so a batch's places are fetched before any is used.
    std::array<uint32_t, kRowsPerBatch> positions{};
    for (const RowSpan& part : input.parts) {
      for (uint64_t first = 0; first < part.count; first += kRowsPerBatch) {
        const uint32_t* rows = part.words + first * input.width;
        const size_t count = std::min<uint64_t>(kRowsPerBatch, part.count - first);
        for (size_t i = 0; view.slots && i < count; ++i)
          __builtin_prefetch(
              &view.slots[firstSlot(wordAt(rows, i * input.width + keyWord), view.slotMask)]);
        for (size_t i = 0; i < count; ++i) {
          positions[i] = view.positionOf(wordAt(rows, i * input.width + keyWord));
          __builtin_prefetch(&offsets[positions[i] + 1]);
        }
        for (size_t i = 0; i < count; ++i) anticipate(positions[i]);
        for (size_t i = 0; i < count; ++i) visit(rows + i * input.width, positions[i]);
      }
    }
  };
  forEachPlaced([](uint32_t /*position*/) {},
                [&](const uint32_t* /*row*/, uint32_t position) { ++offsets[position + 2]; });
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  const auto nextRowAt = [&](uint32_t position) {
    return rest_.data() + restWords.size() * offsets[position + 1];
  };
  forEachPlaced([&](uint32_t position) { __builtin_prefetch(nextRowAt(position)); },
                [&](const uint32_t* row, uint32_t position) {
                  uint32_t* out = nextRowAt(position);
                  for (const uint32_t word : restWords) *out++ = wordAt(row, word);
                  ++offsets[position + 1];
                });
}

void Index::sortEachKey(uint32_t restWidth, ThreadPool* pool) {
  const auto sortTask = [&](size_t task) {
    const size_t end = std::min<size_t>((task + 1) * kPositionsPerTask, view_.positions);
    for (size_t position = task * kPositionsPerTask; position < end; ++position) {
      const size_t count = offsets_[position + 1] - offsets_[position];
      if (count > 1) sortRows(&rest_[size_t{offsets_[position]} * restWidth], count, restWidth);
    }
  };
  ThreadPool alone(1);
  (pool ? *pool : alone)
      .forEach(view_.positions / kPositionsPerTask + 1, view_.rows >= kFewestRowsForThreads,
               sortTask);
}

void Index::dropDuplicates(uint32_t restWidth) {
  const auto rowAt = [&](size_t row) { return rest_.data() + row * restWidth; };
  uint32_t kept = 0;
  for (uint32_t position = 0, row = 0; position < view_.positions; ++position) {
    const uint32_t firstKept = kept;
    for (; row < offsets_[position + 1]; ++row) {
      if (kept > firstKept && std::equal(rowAt(row), rowAt(row + 1), rowAt(kept - 1))) continue;
      if (kept != row) std::copy_n(rowAt(row), restWidth, rowAt(kept));
      ++kept;
    }
    offsets_[position + 1] = kept;
  }
  view_.rows = kept;
}

}  // namespace trivium::rt

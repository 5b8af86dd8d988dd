#include "runtime/store/key_ranges.h"

#include <algorithm>
#include <array>
#include <bit>

namespace trivium::rt {
namespace {

/// Fewer are sorted within the cache, sooner than they are copied.
constexpr uint64_t kFewestRowsToDivide = 1 << 18;
/// The ends of more ranges would not stay in the first cache.
constexpr int kBitsOfRange = 8;

/// Calls `visit` with each part, and with the first and the end of its rows that fall to `slice`.
template <class Visit>
void forSlice(std::span<const UnsortedRows> parts, size_t slice, size_t slices,
              const Visit& visit) {
  for (const UnsortedRows& part : parts)
    visit(part, part.count * slice / slices, part.count * (slice + 1) / slices);
}

}  // namespace

KeyRanges::KeyRanges(std::span<const UnsortedRows> parts, uint64_t rows, ThreadPool& pool) {
  const bool isShared = pool.size() > 1 && rows >= kFewestRowsToDivide;
  const size_t slices = isShared ? pool.size() : 1;
  std::vector<uint32_t> firsts(slices), lasts(slices);
  pool.forEach(slices, true, [&](size_t slice) {
    uint32_t first = ~0U, last = 0;
    forSlice(parts, slice, slices, [&](const UnsortedRows& part, uint64_t row, uint64_t end) {
      for (const StridedWords keys = part.words.front(); row < end; ++row) {
        first = std::min(first, keys[row]);
        last = std::max(last, keys[row]);
      }
    });
    firsts[slice] = first;
    lasts[slice] = last;
  });
  const uint32_t first = std::ranges::min(firsts);
  ranges_.push_back({first,
                     uint64_t{std::ranges::max(lasts)} - first + 1,
                     0,
                     rows,
                     {parts.begin(), parts.end()}});
  const uint64_t bytes = rows * parts.front().words.size() * sizeof(uint32_t);
  if (isShared || (rows > shortestRun() && !hasRoomFor(bytes))) divide(pool);
}

void KeyRanges::divide(ThreadPool& pool) {
  const Range whole = std::exchange(ranges_, {}).front();
  const auto width = static_cast<uint32_t>(whole.parts.front().words.size());
  const int shift = std::max(0, static_cast<int>(std::bit_width(whole.span - 1)) - kBitsOfRange);
  const auto rangeOf = [first = whole.firstKey, shift](uint32_t key) {
    return (key - first) >> shift;
  };
  const size_t slices = pool.size();

  // By slice and range: first a count, and then where the next row goes.
  std::vector<std::array<uint64_t, 1 << kBitsOfRange>> places(slices);
  pool.forEach(slices, true, [&](size_t slice) {
    forSlice(whole.parts, slice, slices, [&](const UnsortedRows& part, uint64_t row, uint64_t end) {
      for (const StridedWords keys = part.words.front(); row < end; ++row)
        ++places[slice][rangeOf(keys[row])];
    });
  });
  words_.grow(whole.rows * width);
  for (uint64_t offset = 0, before = 0; offset < whole.span; offset += uint64_t{1} << shift) {
    const uint64_t start = before;
    for (auto& ofSlice : places) before += std::exchange(ofSlice[ranges_.size()], before);
    UnsortedRows rows{before - start};
    for (uint32_t word = 0; word < width; ++word)
      rows.words.push_back({words_.data() + start * width + word, width});
    ranges_.push_back({static_cast<uint32_t>(whole.firstKey + offset),
                       std::min(uint64_t{1} << shift, whole.span - offset),
                       start,
                       rows.count,
                       {rows}});
  }
  pool.forEach(slices, true, [&](size_t slice) {
    forSlice(whole.parts, slice, slices, [&](const UnsortedRows& part, uint64_t row, uint64_t end) {
      uint32_t* const all = words_.data();
      const std::span<const StridedWords> words = part.words;
      for (auto& next = places[slice]; row < end; ++row) {
        uint32_t* place = all + next[rangeOf(words.front()[row])]++ * words.size();
        for (const StridedWords& word : words) *place++ = word[row];
      }
    });
  });
}

}  // namespace trivium::rt

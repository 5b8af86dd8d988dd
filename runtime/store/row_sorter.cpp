#include "runtime/store/row_sorter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

namespace trivium::rt {
namespace {

constexpr size_t kMostRowsToInsert = 8;
constexpr uint32_t kBitsPerPass = 8;
/// For each pass of a radix sort, which has to clear and add up its counts.
constexpr size_t kFewestNumbersPerPass = 24;

bool comesBefore(const uint32_t* one, const uint32_t* other, uint32_t width) {
  uint32_t word = 0;
  while (word + 1 < width && one[word] == other[word]) ++word;
  return one[word] < other[word];
}

void sortByInserting(uint32_t* words, size_t count, uint32_t width) {
  for (size_t next = 1; next < count; ++next) {
    for (uint32_t* row = words + next * width; row > words && comesBefore(row, row - width, width);
         row -= width)
      std::swap_ranges(row, row + width, row - width);
  }
}

}  // namespace

void RowSorter::sort(uint32_t* words, size_t count) {
  if (count <= kMostRowsToInsert) return sortByInserting(words, count, width_);
  if (!isSorted(words, count) && !sortAsNumbers(words, count)) sortByComparing(words, count);
}

bool RowSorter::hasRepeats(const uint32_t* words, size_t count) const {
  for (; count > 1; --count, words += width_) {
    if (!comesBefore(words, words + width_, width_)) return true;
  }
  return false;
}

bool RowSorter::isSorted(const uint32_t* words, size_t count) const {
  for (; count > 1; --count, words += width_) {
    if (comesBefore(words + width_, words, width_)) return false;
  }
  return true;
}

bool RowSorter::sortAsNumbers(uint32_t* words, size_t count) {
  const size_t width = width_;
  least_.resize(width);
  bits_.resize(width);
  for (size_t column = 0; column < width; ++column) {
    uint32_t least = ~0U, greatest = 0;
    for (size_t row = 0; row < count; ++row) {
      least = std::min(least, words[row * width + column]);
      greatest = std::max(greatest, words[row * width + column]);
    }
    least_[column] = least;
    bits_[column] = std::bit_width(greatest - least);
  }
  const uint32_t allBits = std::reduce(bits_.begin(), bits_.end());
  if (allBits > 64) return false;
  numbers_.truncate(0);
  uint64_t* const numbers = numbers_.extend(count);
  std::fill_n(numbers, count, 0);
  for (size_t column = 0; column < width; ++column) {
    const uint32_t least = least_[column], bits = bits_[column];
    for (size_t row = 0; row < count; ++row)
      numbers[row] = numbers[row] << bits | (words[row * width + column] - least);
  }
  sortNumbers(allBits);
  for (size_t column = width, below = 0; column-- > 0; below += bits_[column]) {
    const uint32_t least = least_[column];
    const uint64_t mask = (uint64_t{1} << bits_[column]) - 1;
    for (size_t row = 0; row < count; ++row)
      words[row * width + column] = least + (numbers_[row] >> below % 64 & mask);
  }
  return true;
}

void RowSorter::sortNumbers(uint32_t bits) {
  if (numbers_.size() < kFewestNumbersPerPass * (bits / kBitsPerPass + 1))
    return std::sort(numbers_.begin(), numbers_.end());
  spare_.truncate(0);
  spare_.extend(numbers_.size());
  for (uint32_t shift = 0; shift < bits; shift += kBitsPerPass) {
    std::array<uint32_t, 1U << kBitsPerPass> places{};
    const auto digitOf = [&](uint64_t number) { return (number >> shift) % places.size(); };
    for (const uint64_t number : numbers_) ++places[digitOf(number)];
    uint32_t before = 0;
    for (uint32_t& place : places) before += std::exchange(place, before);
    for (const uint64_t number : numbers_) spare_.data()[places[digitOf(number)]++] = number;
    std::swap(numbers_, spare_);
  }
}

void RowSorter::sortByComparing(uint32_t* words, size_t count) const {
  const Array<uint32_t> copy(count * width_);
  std::copy_n(words, copy.size(), copy.data());
  const Array<const uint32_t*> rows(count);
  for (size_t row = 0; row < count; ++row) rows[row] = &copy[row * width_];
  std::ranges::sort(rows, [&](const uint32_t* one, const uint32_t* other) {
    return comesBefore(one, other, width_);
  });
  for (const uint32_t* row : rows) words = std::copy_n(row, width_, words);
}

}  // namespace trivium::rt

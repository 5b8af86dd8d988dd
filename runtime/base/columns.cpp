#include "runtime/base/columns.h"

#include <array>
#include <numeric>

namespace trivium::rt {
namespace {

template <uint32_t Words>
void gatherCells(const uint32_t* from, std::span<const uint64_t> numbers, uint32_t* to) {
  for (const uint64_t number : numbers) {
    setCell(to, cellAt<std::array<uint32_t, Words>>(from + number * Words));
    to += Words;
  }
}

}  // namespace

ColumnList::ColumnList(std::span<const Type> layout)
    : starts_(layout.size()), buffer_{starts_.data(), 0, 0} {
  widths_.reserve(layout.size());
  columns_.reserve(layout.size());
  for (const Type type : layout) {
    widths_.push_back(wordsOf(type));
    columns_.emplace_back(0, Density::Appended);
  }
}

uint64_t ColumnList::bytes() const {
  return size() * std::reduce(widths_.begin(), widths_.end()) * sizeof(uint32_t);
}

void ColumnList::reserve(uint64_t rows) {
  for (size_t column = 0; column < columns(); ++column) {
    columns_[column].grow(rows * widths_[column]);
    starts_[column] = columns_[column].data();
  }
  buffer_.limit = capacity_ = std::max(capacity_, rows);
}

void ColumnList::resize(uint64_t rows) {
  if (rows > capacity_) reserve(std::max(rows, capacity_ / 2 * 3));
  buffer_.count = rows;
}

void ColumnList::release() {
  for (Array<uint32_t>& column : columns_) column = Array<uint32_t>(0, Density::Appended);
  std::ranges::fill(starts_, nullptr);
  buffer_.count = buffer_.limit = capacity_ = 0;
}

void ColumnList::append(ColumnSpan rows) {
  resize(size() + rows.count);
  put(size() - rows.count, rows);
}

void ColumnList::put(uint64_t place, ColumnSpan rows) {
  for (size_t column = 0; rows.count > 0 && column < columns(); ++column) {
    std::memcpy(placeOf(column, place), rows.placeOf(column, 0, widths_[column]),
                rows.count * widths_[column] * sizeof(uint32_t));
  }
}

void ColumnList::gather(uint64_t place, ColumnSpan rows, std::span<const uint64_t> numbers) {
  for (size_t column = 0; column < columns(); ++column) {
    const uint32_t words = widths_[column];
    const auto copy = words == 1 ? gatherCells<1> : words == 2 ? gatherCells<2> : gatherCells<4>;
    copy(rows.placeOf(column, 0, words), numbers, placeOf(column, place));
  }
}

}  // namespace trivium::rt

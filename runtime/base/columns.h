#pragma once

// Tables that are held by column: an array of cells for each, so that a reader touches only those
// that it needs. Generated code reads a ColumnSpan and fills a ColumnBuffer.

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "runtime/base/memory.h"
#include "support/type.h"

namespace trivium::rt {

/// Cells are aligned to a word only, so wider ones must be copied out.
template <class T>
T cellAt(const void* words) {
  T cell;
  std::memcpy(static_cast<void*>(&cell), words, sizeof(T));
  return cell;
}

template <class T>
void setCell(void* words, const T& cell) {
  std::memcpy(words, static_cast<const void*>(&cell), sizeof(T));
}

/// `count` rows of a table, from number `first` on. A cell takes wordsOf(type) words.
struct ColumnSpan {
  /// Where each column has the table's first row. Generated code reads these even if it has none.
  const uint32_t* const* starts = nullptr;
  uint64_t first = 0;
  uint64_t count = 0;

  const uint32_t* placeOf(size_t column, uint64_t row, uint32_t wordsEach) const {
    return starts[column] + (first + row) * wordsEach;
  }
  template <class Cell>
  Cell at(size_t column, uint64_t row) const {
    constexpr size_t kBytesPerWord = 4;
    return cellAt<Cell>(placeOf(column, row, sizeof(Cell) / kBytesPerWord));
  }
  ColumnSpan part(uint64_t from, uint64_t rows) const { return {starts, first + from, rows}; }
  ColumnSpan from(uint64_t row) const { return part(row, count - row); }
};

/// Room for appending.
struct ColumnBuffer {
  uint32_t* const* starts;
  uint64_t count;
  uint64_t limit;  ///< Append only while `count` is less.
};

/// Owns the columns behind a ColumnBuffer.
class ColumnList {
 public:
  explicit ColumnList(std::span<const Type> layout);

  ColumnBuffer* buffer() { return &buffer_; }
  size_t columns() const { return widths_.size(); }
  uint64_t size() const { return buffer_.count; }
  uint64_t capacity() const { return capacity_; }
  uint64_t bytes() const;
  ColumnSpan span() const { return {starts_.data(), 0, size()}; }
  uint32_t* placeOf(size_t column, uint64_t row) const {
    return starts_[column] + row * widths_[column];
  }

  void reserve(uint64_t rows);
  void grow() { reserve(std::max<uint64_t>(64, 2 * capacity_)); }
  /// Lets generated code append no more than so many before it asks for room.
  void allowAtMost(uint64_t rows) { buffer_.limit = std::min(capacity_, size() + rows); }
  /// New rows are for the caller to fill.
  void resize(uint64_t rows);
  /// Drops all rows, and gives their memory back.
  void release();

  /// `rows` has the same layout, or one with more columns at its end.
  void append(ColumnSpan rows);
  /// The same in place of the rows from number `place` on.
  void put(uint64_t place, ColumnSpan rows);
  /// Makes the rows from number `place` on copies of those of `rows` that have these numbers.
  /// `rows` may be the list itself, if the numbers ascend and none is below its new place.
  void gather(uint64_t place, ColumnSpan rows, std::span<const uint64_t> numbers);

  // A packed row has its cells one after another, as hash tables hold it.

  void appendPacked(const uint32_t* row) {
    if (size() == capacity_) grow();
    setPacked(buffer_.count++, row);
  }
  void setPacked(uint64_t number, const uint32_t* row) {
    for (size_t column = 0; column < columns(); ++column) {
      copyCell(row, widths_[column], placeOf(column, number));
      row += widths_[column];
    }
  }
  void getPacked(uint64_t number, uint32_t* row) const {
    for (size_t column = 0; column < columns(); ++column) {
      copyCell(placeOf(column, number), widths_[column], row);
      row += widths_[column];
    }
  }

 private:
  /// With constant sizes, so that it calls nothing.
  static void copyCell(const uint32_t* from, uint32_t words, uint32_t* to) {
    if (words == 1) return void(std::memmove(to, from, 4));
    words == 2 ? std::memmove(to, from, 8) : std::memmove(to, from, 16);
  }

  std::vector<uint32_t> widths_;
  std::vector<Array<uint32_t>> columns_;
  std::vector<uint32_t*> starts_;
  uint64_t capacity_ = 0;
  ColumnBuffer buffer_{};
};

}  // namespace trivium::rt

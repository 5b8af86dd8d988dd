#pragma once

#include <algorithm>
#include <cstring>

#include "runtime/base/columns.h"
#include "runtime/exec/interface.h"

namespace trivium::rt {

/// Owns the packed rows behind a RowBuffer.
class RowList {
 public:
  explicit RowList(uint32_t width) : width_(width) {}

  RowBuffer* buffer() { return &buffer_; }
  uint64_t size() const { return (buffer_.cursor - words_.data()) / width_; }
  uint64_t capacity() const { return words_.size() / width_; }
  uint32_t* row(uint64_t number) const { return words_.data() + number * width_; }
  uint64_t bytes() const { return size() * width_ * sizeof(uint32_t); }
  RowSpan span() const { return {words_.data(), size()}; }

  void reserve(uint64_t rows) {
    const uint64_t kept = size();
    words_.grow(rows * width_);
    buffer_ = {row(kept), words_.end()};
  }
  void grow() { reserve(std::max<uint64_t>(64, 2 * capacity())); }
  void truncate(uint64_t rows) { buffer_.cursor = row(rows); }

  /// Returns the new row, to be filled.
  uint32_t* append() {
    if (buffer_.cursor == buffer_.limit) grow();
    return std::exchange(buffer_.cursor, buffer_.cursor + width_);
  }
  void append(RowSpan rows) {
    if (size() + rows.count > capacity())
      reserve(std::max(size() + rows.count, capacity() / 2 * 3));
    buffer_.cursor = std::copy_n(rows.words, rows.count * width_, buffer_.cursor);
  }

 private:
  uint32_t width_;
  Array<uint32_t> words_;
  RowBuffer buffer_{};
};

}  // namespace trivium::rt

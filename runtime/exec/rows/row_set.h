#pragma once

#include <utility>

#include "runtime/base/memory.h"
#include "runtime/exec/interface.h"

namespace trivium::rt {

inline uint64_t hashWords(const uint32_t* words, uint32_t count) {
  uint64_t hash = 0;
  for (uint32_t i = 0; i < count; ++i) hash = extendHash(hash, words[i]);
  return hash;
}

/// Owns the arrays of a RowSetView.
class RowSet {
 public:
  RowSet(uint32_t keyWidth, uint32_t width) : keyWidth_(keyWidth), width_(width) {}

  RowSetView* view() { return &view_; }
  uint32_t size() const { return view_.count; }
  uint64_t bytes() const {
    return slots_.size() * sizeof(uint64_t) + rows_.size() * sizeof(uint32_t);
  }
  uint32_t* row(uint64_t number) const { return view_.rows + number * width_; }

  /// Returns the row with the key of `row`, and whether it was just copied from it.
  std::pair<uint32_t*, bool> insert(const uint32_t* row, uint64_t hash);
  void grow() { reserve(uint64_t{view_.capacity} + 1); }
  /// The capacity must be less.
  void reserve(uint64_t rows);
  void prefetch(uint64_t hash) const {
    __builtin_prefetch(view_.slots + (hash >> 32 & view_.slotMask));
  }
  /// Takes time in proportion to the rows that the set has held of late.
  void clear();

 private:
  void useSlots(uint64_t count);

  uint32_t keyWidth_;
  uint32_t width_;
  Array<uint64_t> slots_;
  Array<uint32_t> rows_;
  RowSetView view_{};
};

}  // namespace trivium::rt

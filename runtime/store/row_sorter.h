#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/base/growing_array.h"

namespace trivium::rt {

/// Sorts packed rows by their words. It keeps its memory from one call to the next.
class RowSorter {
 public:
  explicit RowSorter(uint32_t width) : width_(width) {}

  void sort(uint32_t* words, size_t count);
  /// Of sorted rows.
  bool hasRepeats(const uint32_t* words, size_t count) const;

 private:
  bool isSorted(const uint32_t* words, size_t count) const;
  /// False if the words spread too far for a row to fit in 64 bits.
  bool sortAsNumbers(uint32_t* words, size_t count);
  void sortNumbers(uint32_t bits);
  void sortByComparing(uint32_t* words, size_t count) const;

  uint32_t width_;
  GrowingArray<uint64_t> numbers_, spare_;
  /// By column.
  std::vector<uint32_t> least_, bits_;
};

}  // namespace trivium::rt

#pragma once

// Rows on their way into an index, divided by ranges of their keys. Each range can then be sorted
// on its own: by another thread, and in a stretch of the arrays that stays in memory meanwhile.

#include <span>
#include <vector>

#include "runtime/store/index.h"

namespace trivium::rt {

/// One word of each of many rows, be they packed or held by column.
struct StridedWords {
  const uint32_t* first;
  uint32_t stride;

  uint32_t operator[](uint64_t row) const { return wordAt(first, row * stride); }
};

/// Rows to sort, with their words in the order of the index.
struct UnsortedRows {
  uint64_t count;
  std::vector<StridedWords> words;
};

class KeyRanges {
 public:
  struct Range {
    uint32_t firstKey;
    uint64_t span;
    /// In the ranges before it, and in itself.
    uint64_t rowsBefore, rows;
    std::vector<UnsortedRows> parts;
  };

  /// There must be `rows`. One range refers to the `parts` as they are, if dividing would not pay.
  KeyRanges(std::span<const UnsortedRows> parts, uint64_t rows, ThreadPool& pool);

  /// From the least key to the greatest, without a gap.
  std::span<const Range> all() const { return ranges_; }

 private:
  void divide(ThreadPool& pool);

  std::vector<Range> ranges_;
  Array<uint32_t> words_{0, Density::Appended};
};

}  // namespace trivium::rt

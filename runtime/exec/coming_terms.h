#pragma once

#include <algorithm>
#include <bit>

#include "runtime/exec/interface.h"

namespace trivium::rt {

/// The terms that a loop has yet to visit. It starts the cache misses for the batch after the
/// present one.
struct ComingTerms {
  const uint32_t* terms;
  /// In words.
  uint32_t stride;
  uint32_t count;

  void fetchValues(const Frame& frame) const {
    forBatch(1, [&](uint32_t id) {
      __builtin_prefetch(frame.tags + std::min(id, frame.lastInArrays));
      __builtin_prefetch(frame.payloads + std::min(id, frame.lastInArrays));
    });
  }

  /// Where a text starts is fetched a batch sooner.
  void fetchTexts(const Frame& frame) const {
    constexpr size_t kHalfCacheLine = 32;
    const auto offsetOf = [&](uint32_t id) {
      return frame.textOffsets + std::min(id, frame.lastInArrays);
    };
    forBatch(2, [&](uint32_t id) { __builtin_prefetch(offsetOf(id)); });
    forBatch(1, [&](uint32_t id) {
      // The offset is unchecked, so this need not lie within the texts.
      const uintptr_t text = std::bit_cast<uintptr_t>(frame.texts) + *offsetOf(id);
      __builtin_prefetch(std::bit_cast<const char*>(text));
      __builtin_prefetch(std::bit_cast<const char*>(text + kHalfCacheLine));
    });
  }

  void fetchRows(const MemoView& memo, size_t width) const {
    forBatch(1, [&](uint32_t id) {
      const uint32_t* row = memo.rows + (id & memo.mask) * width;
      __builtin_prefetch(row);
      __builtin_prefetch(row + width - 1);
    });
  }

 private:
  template <class Fetch>
  void forBatch(uint32_t batch, const Fetch& fetch) const {
    const uint32_t end = std::min(count, (batch + 1) * kTermsFetchedTogether);
    for (size_t row = size_t{batch} * kTermsFetchedTogether; row < end; ++row)
      fetch(wordAt(terms, row * stride));
  }
};

}  // namespace trivium::rt

#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "runtime/exec/interface.h"

namespace trivium::rt {

/// Terms that a loop is about to visit. Starting their cache misses in one tight loop lets those
/// overlap. Any id will do, as nothing that is fetched is used here.
struct ComingTerms {
  const uint32_t* terms;
  /// In words.
  size_t stride;
  uint32_t count;

  /// The terms after so many times kTermsFetchedTogether, and at most as many.
  ComingTerms batch(uint32_t number) const {
    const uint32_t first = number * kTermsFetchedTogether;
    if (first >= count) return {terms, stride, 0};
    return {terms + first * stride, stride, std::min(count - first, kTermsFetchedTogether)};
  }

  void fetchValues(const Frame& frame) const {
    for (uint32_t at = 0; at < count; ++at) {
      __builtin_prefetch(frame.tags + inArrays(frame, at));
      __builtin_prefetch(frame.payloads + inArrays(frame, at));
    }
  }

  void fetchTextOffsets(const Frame& frame) const {
    for (uint32_t at = 0; at < count; ++at)
      __builtin_prefetch(frame.textOffsets + inArrays(frame, at));
  }

  void fetchTexts(const Frame& frame) const {
    constexpr size_t kHalfCacheLine = 32;
    for (uint32_t at = 0; at < count; ++at) {
      // The offset is unchecked, so this need not lie within the texts.
      const uintptr_t text =
          std::bit_cast<uintptr_t>(frame.texts) + frame.textOffsets[inArrays(frame, at)];
      __builtin_prefetch(std::bit_cast<const char*>(text));
      __builtin_prefetch(std::bit_cast<const char*>(text + kHalfCacheLine));
    }
  }

  void fetchRows(const MemoView& memo, size_t width) const {
    for (uint32_t at = 0; at < count; ++at) {
      const uint32_t* row = memo.rows + (termAt(at) & memo.mask) * width;
      __builtin_prefetch(row);
      __builtin_prefetch(row + width - 1);
    }
  }

  /// See triviumFetchRows.
  void fetchRows(const IndexView& index, size_t width, uint32_t* found) const {
    if (index.rows == 0 || index.isHollow != 0) {
      if (found) std::fill_n(found, count, 0);
      return;
    }
    std::array<uint32_t, kRowsFetchedTogether> places;
    for (uint32_t at = 0; index.slots && at < count; ++at)
      __builtin_prefetch(index.slots + firstSlot(termAt(at), index.slotMask));
    for (uint32_t at = 0; at < count; ++at) {
      places[at] = std::min(index.positionOf(termAt(at)), index.positions - 1);
      __builtin_prefetch(index.offsets + places[at]);
    }
    for (uint32_t at = 0; at < count; ++at) {
      places[at] = std::min(index.offsets[places[at]], index.rows - 1);
      __builtin_prefetch(index.rest + places[at] * (width - 1));
    }
    for (uint32_t at = 0; found && at < count; ++at)
      found[at] = wordAt(index.rest, places[at] * (width - 1));
  }

 private:
  uint32_t termAt(uint32_t at) const { return wordAt(terms, at * stride); }
  uint32_t inArrays(const Frame& frame, uint32_t at) const {
    return std::min(termAt(at), frame.lastInArrays);
  }
};

}  // namespace trivium::rt

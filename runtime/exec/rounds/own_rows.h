#pragma once

#include <array>

#include "runtime/exec/rounds/keyed_sets.h"
#include "runtime/exec/rows/owners.h"

namespace trivium::rt {

/// Gives `visit` the rows whose key the thread owns, some at a time: packed with their `columns` in
/// this order, and their numbers.
template <class Visit>
void forOwnRows(ColumnSpan rows, const Layout& layout, std::span<const uint32_t> columns,
                unsigned thread, unsigned threads, const Visit& visit) {
  const size_t width = wordsOf(layout);
  std::vector<uint32_t> packed(KeyedSets::kRowsAtOnce * width);
  std::array<uint64_t, KeyedSets::kRowsAtOnce> numbers{};
  for (uint64_t next = 0; next < rows.count;) {
    size_t count = 0;
    for (; next < rows.count && count < numbers.size(); ++next) {
      numbers[count] = next;
      count += ownerOf(rows.at<TermId>(columns.front(), next), threads) == thread ? 1 : 0;
    }
    uint32_t* place = packed.data();
    for (const uint32_t column : columns) {
      const uint32_t words = wordsOf(layout[column]);
      for (uint32_t word = 0; word < words; ++word, ++place) {
        for (size_t i = 0; i < count; ++i)
          place[i * width] = wordAt(rows.placeOf(column, numbers[i], words), word);
      }
    }
    visit(packed.data(), std::span(numbers).first(count));
  }
}

}  // namespace trivium::rt

#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "runtime/base/columns.h"
#include "runtime/base/thread_pool.h"
#include "runtime/terms/term_id.h"

namespace trivium::rt {

/// Rows of 32-bit words, one after another.
struct RowSpan {
  const uint32_t* words = nullptr;
  uint64_t count = 0;
};

/// Shows terms as rows of `width` each. Only generated code and `wordAt` may read those.
inline RowSpan asRows(std::span<const TermId> terms, size_t width = 1) {
  return {reinterpret_cast<const uint32_t*>(terms.data()), terms.size() / width};
}

/// A word of a row that may have been written as terms, which a plain read would be free to miss.
inline uint32_t wordAt(const uint32_t* row, size_t number) {
  uint32_t word = 0;
  std::memcpy(&word, row + number, sizeof word);
  return word;
}

/// Spreads a word over the high bits. Generated code hashes in the same way, and stores hold the
/// resulting tables.
inline constexpr uint64_t kHashFactor = 0x9E3779B97F4A7C15;

constexpr uint32_t firstSlot(uint32_t key, uint32_t mask) {
  return (key * kHashFactor >> 32) & mask;
}

/// A sorted relation as adjacency arrays: the first word of a row is its key, and the rows of the
/// key at position p are those from offsets[p] to offsets[p + 1].
///
/// Where the keys lie close together, a key's position is its distance from the first. Otherwise a
/// hash table gives it, so that memory follows the rows and never the number of terms.
///
/// It holds words, as an intermediate result may have any cells. Adjacency shows those of triples
/// as terms.
struct IndexView {
  const uint32_t* offsets;
  const uint32_t* rest;  ///< Each row's words after the key.
  const uint32_t* keys;  ///< By position. Null where keys are dense.
  /// Open addressing: a key in the low half and its position plus one in the high half.
  const uint64_t* slots;
  uint32_t slotMask;
  uint32_t firstKey;
  uint32_t positions;
  uint32_t rows;
  /// Not zero if it has no positions, and `triviumRowsWith` gives the rows of each key instead.
  uint32_t isHollow;

  uint32_t keyAt(uint32_t position) const { return keys ? keys[position] : firstKey + position; }
  /// At least `positions` if the key has none.
  uint32_t positionOf(uint32_t key) const {
    return positionOf(key, [](const uint64_t* slot) { return *slot; });
  }
  /// The same for a caller that has to see each slot before it is read.
  template <class Load>
  uint32_t positionOf(uint32_t key, const Load& load) const {
    if (!keys) return key - firstKey;
    for (uint32_t at = firstSlot(key, slotMask);; at = (at + 1) & slotMask) {
      const uint64_t slot = load(slots + at);
      if (slot == 0 || static_cast<uint32_t>(slot) == key) return (slot >> 32) - 1;
    }
  }
};

/// What to sort into an Index.
struct IndexInput {
  std::span<const RowSpan> parts;
  uint32_t width;
  /// The words of an input row that make up a row of the index, the key first.
  std::vector<uint32_t> order;
  bool dropDuplicates = false;
};

class KeyRanges;
struct UnsortedRows;

/// Owns the arrays of an IndexView.
class Index {
 public:
  Index() : Index(IndexInput{{}, 1, {0}}, nullptr) {}
  /// Works on the calling thread alone if `pool` is null.
  Index(const IndexInput& input, ThreadPool* pool);
  /// Of some columns of a table, in this order.
  Index(ColumnSpan rows, std::span<const Type> layout, std::span<const uint32_t> columns,
        ThreadPool* pool);

  const IndexView& view() const { return view_; }
  uint32_t distinctKeys() const { return distinctKeys_; }

 private:
  void build(std::span<const UnsortedRows> parts, uint32_t restWidth, ThreadPool* pool, bool asSet);
  /// Returns the first position of each range, and then the number of all.
  std::vector<uint32_t> placeKeys(const KeyRanges& ranges, ThreadPool& pool);
  /// For the rows that start at number `firstRow`, and have the keys of just these positions.
  void scatter(std::span<const UnsortedRows> parts, uint32_t restWidth, uint32_t firstRow,
               uint32_t firstPosition, uint32_t endOfPositions);
  /// Returns whether it has found duplicates.
  bool sortEachKey(uint32_t restWidth, ThreadPool& pool, bool seeksDuplicates);
  void dropDuplicates(uint32_t restWidth);

  Array<uint32_t> offsets_, rest_, keys_;
  Array<uint64_t> slots_;
  IndexView view_{};
  uint32_t distinctKeys_ = 0;
};

}  // namespace trivium::rt

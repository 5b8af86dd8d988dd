#pragma once

#include <array>
#include <vector>

#include "runtime/exec/interface.h"
#include "runtime/exec/rows/row_set.h"
#include "runtime/exec/state.h"

namespace trivium::rt {

/// Hands out the hash tables of buckets, and takes back those that have been outgrown.
class SlotArena {
 public:
  /// `words` is a power of two times a width that is the same in every call.
  uint32_t* take(size_t words);
  void giveBack(uint32_t* slots, size_t words);
  uint64_t bytes() const;

 private:
  std::array<std::vector<uint32_t*>, 64> spare_;
  std::vector<Array<uint32_t>> chunks_;
  size_t used_ = 0;
};

// A Bucket as a hash set of rows of `width` words, of which the first `identityWidth` tell them
// apart.

inline bool isFull(const Bucket& set) {
  return uint64_t{set.count} * 8 >= uint64_t{set.slotMask} * 5;
}
void enlarge(Bucket& set, uint32_t identityWidth, uint32_t width, SlotArena& arena);
/// The set must not be full. Returns the row's slot, and whether it is new.
[[gnu::always_inline]] inline std::pair<uint32_t*, bool> insertInto(Bucket& set,
                                                                    uint32_t identityWidth,
                                                                    uint32_t width,
                                                                    const uint32_t* row) {
  for (uint64_t at = hashWords(row, identityWidth) >> 32;; ++at) {
    uint32_t* slot = set.slots + (at & set.slotMask) * width;
    uint32_t same = 0;
    while (same < identityWidth && slot[same] == row[same]) ++same;
    if (same == identityWidth) return {slot, false};
    if (slot[0] != kFreeSlot) continue;
    for (uint32_t word = 0; word < width; ++word) slot[word] = row[word];
    ++set.count;
    return {slot, true};
  }
}

/// Owns the arrays of a GrowingView: a set of rows for each key.
class KeyedSets {
 public:
  /// Stands for a width that is known only at run time.
  static constexpr uint32_t kAnyWidth = 0;
  /// So many misses of the cache can be under way together.
  static constexpr size_t kRowsAtOnce = 32;

  /// Of the `restWidth` words after the key, the first `identityWidth` tell rows apart.
  KeyedSets(uint32_t identityWidth, uint32_t restWidth, unsigned threads);

  const GrowingView& view() const { return view_; }

  /// Before inserting: makes room for keys below `keyLimit`.
  void prepare(uint32_t keyLimit);
  /// Returns the row's slot, and whether it is new.
  template <uint32_t KnownWidth>
  std::pair<uint32_t*, bool> insert(const uint32_t* row, unsigned thread);
  /// Fetches the places where some packed rows will go.
  void anticipate(const uint32_t* rows, size_t count) const;
  /// After inserting: shows the new keys to readers.
  void publish();
  uint64_t bytes() const;

 private:
  struct Owner {
    SlotArena arena;
    std::vector<TermId> newKeys;
  };

  void grow(TermId key, Owner& owner);

  uint32_t identityWidth_;
  uint32_t restWidth_;
  ByTerm<Bucket> buckets_{0, Density::Sparse};
  std::vector<TermId> keys_;
  std::vector<PerThread<Owner>> owners_;
  GrowingView view_{};
};

template <uint32_t KnownWidth>
std::pair<uint32_t*, bool> KeyedSets::insert(const uint32_t* row, unsigned thread) {
  const uint32_t identityWidth = KnownWidth == kAnyWidth ? identityWidth_ : KnownWidth - 1;
  const uint32_t restWidth = KnownWidth == kAnyWidth ? restWidth_ : KnownWidth - 1;
  const TermId key{row[0]};
  Bucket& bucket = buckets_[key];
  if (isFull(bucket)) grow(key, owners_[thread]);
  return insertInto(bucket, identityWidth, restWidth, row + 1);
}

}  // namespace trivium::rt

#pragma once

#include <optional>

#include "runtime/exec/rounds/keyed_sets.h"

namespace trivium::rt {

/// Owns the arrays of a GrowingView with a list of rows for each key, which is one or more terms.
class RowLists {
 public:
  /// With an `identityWidth`, a row replaces the one that has so many first words in common with
  /// it, and each list is a hash set. The word after the key must then be a term.
  RowLists(uint32_t keyWidth, std::optional<uint32_t> identityWidth, uint32_t width,
           unsigned threads);

  const GrowingView& view() const { return view_; }

  /// Before adding: makes room for first terms below `keyLimit`.
  void prepare(uint32_t keyLimit);
  /// Of at most KeyedSets::kRowsAtOnce packed rows, whose first terms the thread owns.
  void add(const uint32_t* rows, size_t count, unsigned thread);
  /// After adding: shows the rows to readers.
  void publish();
  uint64_t bytes() const { return directory_.bytes() + bytesOfAll(arenas_); }

 private:
  /// `place` has the words of a Bucket.
  void addAt(void* place, const uint32_t* rest, unsigned thread);
  void append(Bucket& list, const uint32_t* rest, SlotArena& arena) const;
  void replace(Bucket& set, const uint32_t* rest, SlotArena& arena) const;

  uint32_t keyWidth_, restWidth_;
  /// Of the words after the key. Zero if rows are never replaced.
  uint32_t identityWidth_;
  /// The lists, for a key of one term and for a longer one.
  ByTerm<Bucket> lists_{0, Density::Sparse};
  KeyedSets directory_;
  std::vector<PerThread<SlotArena>> arenas_;
  /// By thread: rows of the directory with empty lists.
  std::vector<std::vector<uint32_t>> entries_;
  GrowingView view_{};
};

}  // namespace trivium::rt

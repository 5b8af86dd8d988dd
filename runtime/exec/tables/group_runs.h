#pragma once

#include <array>
#include <vector>

#include "runtime/base/growing_array.h"
#include "runtime/exec/rows/row_set.h"
#include "runtime/terms/text_arena.h"

namespace trivium::rt {

/// The groups that one thread has had no room to keep in its hash table. Each time that was full it
/// became a run, divided into parts by the keys, so that one part of all runs can be merged alone.
class GroupRuns {
 public:
  static constexpr size_t kParts = 256;

  /// `valueKeys` are the words at which a key has a Value.
  GroupRuns(uint32_t keyWidth, uint32_t width, std::vector<uint32_t> valueKeys)
      : keyWidth_(keyWidth), width_(width), valueKeys_(std::move(valueKeys)) {}

  size_t size() const { return starts_.size(); }
  /// It copies the texts of their keys, which then last as long as this does.
  void add(const RowSet& groups);
  /// Calls `visit` with the packed groups of the part in each run, and their number.
  template <class Visit>
  void forEachRun(size_t part, const Visit& visit) {
    for (const auto& starts : starts_)
      visit(words_.data() + starts[part] * width_, starts[part + 1] - starts[part]);
  }
  void clear();

 private:
  /// By the texts of keys, and not by where they lie.
  uint8_t partOf(const uint32_t* row, uint32_t* scratch) const;

  uint32_t keyWidth_, width_;
  std::vector<uint32_t> valueKeys_;
  GrowingArray<uint32_t> words_;
  /// By run and part, the number of the first group.
  std::vector<std::array<uint64_t, kParts + 1>> starts_;
  TextArena texts_;
};

}  // namespace trivium::rt

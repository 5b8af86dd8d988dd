#pragma once

#include "runtime/base/growing_array.h"
#include "runtime/store/index.h"

namespace trivium::rt {

/// Rows of terms on their way to a set. It may keep a row more than once, but its memory follows
/// the number of different ones.
class RowBag {
 public:
  explicit RowBag(uint32_t width) : width_(width) {}

  void add(ColumnSpan rows);
  /// Packed.
  GrowingArray<uint32_t> take() && { return std::move(words_); }

 private:
  uint64_t size() const { return words_.size() / width_; }
  void dropRepeats();

  uint32_t width_;
  GrowingArray<uint32_t> words_;
  /// By hash: the number of the latest row plus one, or zero. Most repeats follow closely.
  std::vector<uint32_t> latest_;
  uint64_t nextCheck_ = uint64_t{1} << 21;
};

/// The same rows once each, sorted in their own order.
Index setOf(std::span<const GrowingArray<uint32_t>> parts, uint32_t width, ThreadPool* pool);

}  // namespace trivium::rt

#include "runtime/exec/tables/hollow_index.h"

namespace trivium::rt {

HollowIndexState::HollowIndexState(Partition partition, Side side, unsigned threads)
    : partition_(std::move(partition)),
      side_(side),
      view_{.offsets = &noRows_,
            .rest = &noRows_,
            .rows = static_cast<uint32_t>(partition_.rows()),
            .isHollow = 1},
      merged_(threads) {}

RowSpan HollowIndexState::rowsWith(unsigned thread, TermId key, bool areRead) {
  if (!areRead) return {nullptr, partition_.rowsWith(side_, key)};
  const Adjacency* only = nullptr;
  size_t holders = 0;
  for (const Piece& piece : partition_.pieces) {
    if (piece.by(side_).rowsWith(key) == 0) continue;
    only = &piece.by(side_);
    ++holders;
  }
  if (only == nullptr) return {};
  if (holders == 1) {
    const std::span<const uint32_t> values = only->valuesOf(key);
    return {values.data(), values.size()};
  }
  const auto [entry, isNew] = merged_[thread].try_emplace(key);
  GrowingArray<TermId>& values = entry->second;
  if (isNew) {
    for (const Pair pair : partition_.pairs(side_, key)) values.push(pair.value);
  }
  return asRows({values.data(), values.size()});
}

}  // namespace trivium::rt

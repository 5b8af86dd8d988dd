#pragma once

#include <unordered_map>

#include "runtime/exec/state.h"
#include "runtime/store/partition.h"

namespace trivium::rt {

/// Stands in for the index of a partition. It merges and checks only the rows of the keys that are
/// asked for, so a few look-ups after a change cost nothing for what is stored.
class HollowIndexState final : public State {
 public:
  HollowIndexState(Partition partition, Side side, unsigned threads);

  const void* shared() const override { return &view_; }
  /// They last as long as this object. If they are only counted, `words` is null.
  RowSpan rowsWith(unsigned thread, TermId key, bool areRead);

 private:
  using ByKey = std::unordered_map<TermId, GrowingArray<TermId>>;

  Partition partition_;
  Side side_;
  uint32_t noRows_ = 0;
  IndexView view_;
  std::vector<PerThread<ByKey>> merged_;
};

}  // namespace trivium::rt

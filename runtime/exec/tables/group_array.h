#pragma once

#include <functional>
#include <vector>

#include "runtime/exec/interface.h"
#include "runtime/exec/state.h"

namespace trivium::rt {

/// A thread has no array at first, so its memory follows the groups that it really meets.
class GroupArrayState final : public State {
 public:
  /// Folds the accumulators `from` into those at `into`.
  using Merge = std::function<void(uint32_t* into, const uint32_t* from, unsigned thread)>;
  using Complete = std::function<void(uint32_t* accumulators, unsigned thread)>;

  GroupArrayState(const Layout& layout, Execution& execution);

  void* own(unsigned thread) override { return &parts_[thread].view; }
  uint64_t bytes() const override { return bytesOfAll(parts_); }

  /// Gives the thread an array for all terms so far, if that is not much larger than its groups.
  void offer(unsigned thread, uint64_t groups);
  bool isInUse() const;
  /// Takes in groups that were kept elsewhere: rows of a key and accumulators.
  void add(RowSpan groups, const Merge& merge);
  /// Merges all groups into `rows`, by ascending key, and forgets them.
  void drainInto(ColumnList& rows, const Merge& merge, const Complete& complete);

 private:
  struct Part {
    Array<uint32_t> accumulators;
    Array<uint64_t> present;
    GroupArrayView view{};

    uint32_t* of(TermId key, uint32_t width) const {
      return accumulators.data() + size_t{raw(key)} * width;
    }
    uint64_t bytes() const { return accumulators.size() * sizeof(uint32_t); }
  };

  void cover(Part& part) const;

  Execution& execution_;
  /// Of a group's accumulators.
  uint32_t width_;
  std::vector<PerThread<Part>> parts_;
};

}  // namespace trivium::rt

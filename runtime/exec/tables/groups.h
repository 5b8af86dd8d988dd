#pragma once

#include <deque>
#include <vector>

#include "runtime/exec/rows/row_set.h"
#include "runtime/exec/state.h"
#include "runtime/exec/tables/fold.h"
#include "runtime/exec/tables/group_array.h"
#include "runtime/exec/tables/group_runs.h"
#include "runtime/exec/tables/text_keys.h"

namespace trivium::rt {

class GroupsState final : public State {
 public:
  GroupsState(const resource::Groups& spec, const Layout& layout, Execution& execution);

  const void* shared() const override { return &view_; }
  void* own(unsigned thread) override { return pending_[thread].view(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override { return bytesOfAll(pending_) + rows_.bytes() + keys_.bytes(); }

  /// For a key of the type Value.
  Value keyFor(unsigned thread, Value value, Evaluator& evaluator) {
    return keys_.keyFor(thread, value, evaluator);
  }
  Value add(unsigned thread, uint32_t accumulator, Value state, Value input) {
    return folders_[thread].add(spec_.accumulators[accumulator], state, input);
  }

 private:
  /// Without keys each thread has its one group from the start, so generated code need not ask.
  void startAfresh();
  ColumnList completed(const RowSet& merged, unsigned thread);
  void endRun(unsigned thread);
  void finishRuns();
  ColumnList mergeRuns(size_t part, unsigned thread);
  void finishInArray();
  void finishInTables();
  /// Gives equal keys of the type Value equal bits in all threads.
  void uniteKeys();
  // These take the accumulators of a group, without its key.
  void merge(uint32_t* into, const uint32_t* from, unsigned thread);
  void complete(uint32_t* row, unsigned thread);
  /// Of two terms, the one that a reducer keeps.
  TermId pick(const resource::Accumulator& accumulator, TermId known, TermId other,
              unsigned thread);

  const resource::Groups& spec_;
  const Layout& layout_;
  Execution& execution_;
  GroupArrayState* array_;
  size_t keyColumns_;
  uint32_t keyWidth_;
  uint32_t width_;
  /// The words at which a key has a Value.
  std::vector<uint32_t> valueKeys_;
  std::vector<PerThread<RowSet>> pending_;
  std::vector<GroupRuns> runs_;
  TextKeys keys_;
  std::deque<Folder> folders_;
  ColumnList rows_;
  ColumnSpan view_;
};

}  // namespace trivium::rt

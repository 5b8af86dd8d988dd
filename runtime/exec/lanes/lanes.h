#pragma once

#include <deque>

#include "runtime/exec/lanes/joint_record.h"
#include "runtime/exec/lanes/reachability.h"
#include "runtime/exec/lanes/scouting.h"
#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/rows/term_marks.h"
#include "runtime/exec/state.h"
#include "runtime/terms/query_terms.h"

namespace trivium::rt {

/// Decides whether one thread's searches run each on its own or many at once, and does the latter.
///
/// They start on their own, and some are sampled. If those overlap, generated code takes each step
/// only once and records it, and batches of searches are solved on that record. It goes back to
/// single searches if that stops paying.
class Lanes {
 public:
  /// `joint` is null if there is no other thread.
  Lanes(const resource::Lanes& spec, const Layout& layout, const QueryTerms& terms,
        JointRecord* joint, unsigned thread);

  LanesView* view() { return &view_; }
  void makeRoom();
  uint64_t bytes() const;
  void addEvents(std::map<std::string, uint64_t>& events) const;
  /// What it has recorded may no longer hold, as the step's inputs can have changed.
  void forget() { isStale_ = mayJoin_ = true; }

  // See the functions of runtime/exec/interface.h.
  uint32_t startBatch(uint32_t first, uint32_t searchesToCome);
  void makeRoomForSteps();
  uint32_t goOn(TermMarks& explored);
  uint32_t list(TermId* terms);
  void sample(std::span<const TermId> terms);

 private:
  const uint32_t* waitingRow(uint32_t number) const {
    return view_.firstWaiting + size_t{number} * width_;
  }
  bool carriesTheSame(uint32_t row) const {
    return std::equal(carried_.begin(), carried_.end(), waitingRow(row));
  }
  uint32_t startSingleSearches(uint32_t first, uint32_t waiting);
  uint64_t mostSteps() const;
  /// In `found_`: the seeds of the batch, and then its steps.
  std::pair<std::span<const TermId>, std::span<const TermId>> recorded();
  /// Goes on alone from what all have recorded. Returns the number of the first term that it lacks.
  uint32_t adoptJointRecord(TermMarks& explored);
  void solveBatch();
  void startSampling();
  bool expectsOverlap(uint64_t searchesLeft) const;
  /// Runs searches on their own for a while, and longer each time.
  void rest();
  /// Likewise for good, as the record is too large.
  void giveUp();

  const resource::Lanes& spec_;
  const QueryTerms& terms_;
  JointRecord* joint_;
  unsigned thread_;
  uint32_t width_;
  LanesView view_{};
  Array<uint32_t> waiting_;
  Array<TermId> found_;
  std::vector<uint32_t> carried_;
  bool isStale_ = true;
  /// It takes part in the joint record once at most.
  bool mayJoin_ = true, isJoining_ = false;
  /// Zero until they are counted.
  size_t seedWords_ = 0;

  Condensation graph_;
  Reachability reachability_{graph_};
  uint32_t batchStart_ = 0, batchEnd_ = 0;

  TermMarks sampled_;
  uint64_t sampledRows_ = 0, sampledSearches_ = 0;
  uint64_t searchesToRest_ = 0, nextRest_;
  Scouting scouting_;
  /// The work that sharing has saved of late, in rows of a single search.
  int64_t credit_ = 0;

  uint64_t sharedSearches_ = 0, scoutedSearches_ = 0, collapsedNodes_ = 0, joins_ = 0;
};

class LanesState final : public State {
 public:
  LanesState(const resource::Lanes& spec, const Layout& layout, Execution& execution);

  Lanes& of(unsigned thread) { return lanes_[thread]; }
  void* own(unsigned thread) override { return lanes_[thread].view(); }
  void makeRoom(unsigned thread) override { lanes_[thread].makeRoom(); }
  void reset() override;
  uint64_t bytes() const override { return bytesOfAll(lanes_) + joint_.bytes(); }
  std::map<std::string, uint64_t> events() const override;

 private:
  JointRecord joint_;
  std::deque<PerThread<Lanes>> lanes_;
};

}  // namespace trivium::rt

#pragma once

#include <condition_variable>
#include <mutex>

#include "runtime/exec/lanes/condensation.h"
#include "runtime/exec/rows/term_marks.h"

namespace trivium::rt {

class Execution;

/// Where every search reaches much of a large graph, each thread would record the same steps.
/// Here they share that work, a few nodes at a time, and the last one condenses what all have
/// found.
class JointRecord {
 public:
  enum class Outcome { GoesOn, Finished, Abandoned };

  JointRecord(Execution& execution, uint32_t fewestNodesOfGiant);

  /// Takes the terms in `explored` as found, and `steps` as all that the thread has recorded. If it
  /// goes on, `explored` then has just the nodes that the thread is to step from, and the thread
  /// must come back, abandon this, or stop the pipeline. It may wait for those of others.
  Outcome exchange(unsigned thread, TermMarks& explored, std::span<const TermId> steps,
                   uint64_t mostSteps);
  void abandon();
  /// Once it is finished.
  const Condensation& graph() const { return graph_; }
  /// While no thread works.
  void reset();
  uint64_t bytes() const { return found_.bytes() + graph_.bytes(); }

 private:
  enum class Phase { Recording, Condensing, Finished, Abandoned };

  struct Member {
    bool isBusy = false;
    /// Its set, while that has bits of terms which it does not list.
    TermMarks* untidy = nullptr;

    void tidy();
  };

  void condense(std::unique_lock<std::mutex>& lock);
  void enter(Phase phase);

  Execution& execution_;
  std::mutex mutex_;
  std::condition_variable change_;
  Phase phase_ = Phase::Recording;
  /// Those from number `taken_` on wait for a thread.
  TermMarks found_;
  uint32_t taken_ = 0;
  /// By thread.
  std::vector<std::span<const TermId>> steps_;
  std::vector<Member> members_;
  uint64_t allSteps_ = 0;
  unsigned busyThreads_ = 0;
  Condensation graph_;
};

}  // namespace trivium::rt

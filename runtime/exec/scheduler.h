#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <vector>

#include "runtime/base/thread_pool.h"
#include "runtime/exec/interface.h"
#include "trivium/run_control.h"

namespace trivium::rt {

/// Splits the work of pipelines into morsels. It starts on one thread with the smallest morsels,
/// and lets them grow and other threads join as the work proves large.
class Scheduler {
 public:
  using Time = std::chrono::nanoseconds;

  /// One run of a pipeline.
  struct Task {
    uint32_t pipeline;
    /// It is given up after so long, if most of it is then still to do.
    Time patience = Time::max();
    /// Afterwards: the time of all threads together.
    Time spent{};
    /// Afterwards: below 1 if it was given up.
    double shareDone = 1;
  };

  Scheduler(const std::vector<PipelineTraits>& pipelines, Code& code, ThreadPool& pool,
            RunControl& control);

  /// One per thread, in the order of their numbers.
  void addFrame(Frame* frame) { frames_.push_back(frame); }

  /// Each thread takes whole tasks while there are any, and then helps with those of the others.
  /// Returns the number of threads that took part.
  unsigned run(std::span<Task* const> tasks);
  /// Does about so much of the work on this thread, in evenly spread pieces. Returns the true
  /// share.
  double sample(uint32_t pipeline, double share);

 private:
  using Clock = std::chrono::steady_clock;

  /// A pipeline's present run, and what its earlier ones, as in earlier rounds, have shown.
  struct Job {
    PipelineTraits traits;
    Task* task = nullptr;
    uint64_t size = 0;
    uint64_t firstMorsel = 1;
    std::atomic<uint64_t> next = 0;
    /// Its totals when the present run began.
    int64_t earlierNanoseconds = 0;
    uint64_t earlierUnits = 0;
    std::atomic<bool> isGivenUp = false;

    std::atomic<int64_t> nanoseconds = 0;
    std::atomic<uint64_t> units = 0;
    /// The same two for its start, which faults in pages and fills caches.
    std::atomic<int64_t> coldNanoseconds = 0;
    std::atomic<uint64_t> coldUnits = 0;
    std::atomic<bool> isHot = false;

    bool hasWorkLeft() const { return next < size && !isGivenUp; }
  };

  Job& start(Task& task);
  void shareOut(std::span<Task* const> tasks);
  /// Returns when no work is left, or else at the deadline.
  void work(Job& job, unsigned thread, Clock::time_point deadline);
  /// A thread must not compile while the others wait to be called.
  void record(Job& job, uint64_t units, Clock::duration time, bool mayCompile);

  Code& code_;
  ThreadPool& pool_;
  RunControl& control_;
  std::deque<Job> jobs_;
  std::vector<Frame*> frames_;
};

}  // namespace trivium::rt

#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <vector>

#include "runtime/base/thread_pool.h"
#include "runtime/exec/interface.h"
#include "trivium/run_control.h"

namespace trivium::rt {

/// Splits a pipeline's work into morsels. It starts on one thread with the smallest morsels, and
/// lets them grow and other threads join as the work proves large.
class Scheduler {
 public:
  Scheduler(const std::vector<PipelineTraits>& pipelines, Code& code, ThreadPool& pool,
            RunControl& control);

  /// One per thread, in the order of their numbers.
  void addFrame(Frame* frame) { frames_.push_back(frame); }

  /// Returns the number of threads that took part.
  unsigned run(uint32_t pipeline);

 private:
  using Clock = std::chrono::steady_clock;

  /// What earlier runs of a pipeline, as in earlier rounds, have shown.
  struct History {
    PipelineTraits traits;
    std::atomic<int64_t> nanoseconds = 0;
    std::atomic<uint64_t> units = 0;
    /// The same two for its start, which faults in pages and fills caches.
    std::atomic<int64_t> coldNanoseconds = 0;
    std::atomic<uint64_t> coldUnits = 0;
    std::atomic<bool> isHot = false;
  };

  struct Job {
    uint32_t pipeline;
    uint64_t size;
    uint64_t firstMorsel = 1;
    std::atomic<uint64_t> next = 0;
  };

  /// Returns when no work is left, or else after `patience`.
  void work(Job& job, unsigned thread, Clock::duration patience);
  /// A thread must not compile while the others wait to be called.
  void record(const Job& job, uint64_t units, Clock::duration time, bool mayCompile);

  Code& code_;
  ThreadPool& pool_;
  RunControl& control_;
  std::deque<History> histories_;
  std::vector<Frame*> frames_;
};

}  // namespace trivium::rt

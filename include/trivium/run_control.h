#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>

#include "trivium/error.h"

namespace trivium {

/// Which pass each running loop is in, outermost first. Loops that nest deeper go unmentioned.
struct LoopPasses {
  struct Level {
    std::atomic<const char*> label = "";
    /// From 1. It is 0 once the loop has ended.
    std::atomic<uint64_t> pass = 0;
  };
  std::array<Level, 8> levels;
};

/// Lets other threads watch one run of a query, and end it.
class RunControl {
 public:
  /// Makes the run throw Interrupted. A signal handler may call this.
  void interrupt() noexcept {
    isCancelled_ = true;
    stopPipeline();
  }
  /// Makes the run throw `reason`.
  void cancel(const Error& reason);
  void throwIfCancelled() const {
    if (isCancelled_.load(std::memory_order_relaxed)) throwReason();
  }

  uint64_t resultRows() const { return resultRows_; }
  /// Of the fixpoint that is being computed in rounds, or else of the last one.
  uint64_t rounds() const { return rounds_; }
  /// Roughly what the run's tables take. Enough to tell which of several runs is the large one.
  int64_t tableBytes() const { return tableBytes_; }

  // The rest is for the runtime.

  /// Not zero once the running pipeline should return. Generated code reads and sets it.
  uint8_t* stopFlag() { return &stop_; }
  bool isStopping() { return std::atomic_ref(stop_) != 0; }
  void stopPipeline() noexcept { std::atomic_ref<uint8_t>(stop_).store(1); }
  /// Between pipelines: lets the next one run, unless the whole run is cancelled.
  void resume() {
    std::atomic_ref<uint8_t>(stop_).store(0);
    if (isCancelled_) throwReason();
  }
  void countResultRows(uint64_t rows) { resultRows_ += rows; }
  void forgetResultRows() { resultRows_ = 0; }
  void noteRound(uint64_t round) { rounds_.store(round, std::memory_order_relaxed); }
  std::atomic<int64_t>& tableAccount() { return tableBytes_; }
  LoopPasses& loops() { return loops_; }

 private:
  [[noreturn]] void throwReason() const;

  /// On a cache line that is hardly ever written: every loop reads it.
  alignas(64) uint8_t stop_ = 0;
  std::atomic<bool> isCancelled_ = false;
  alignas(64) std::atomic<uint64_t> resultRows_ = 0;
  std::atomic<uint64_t> rounds_ = 0;
  std::atomic<int64_t> tableBytes_ = 0;
  mutable std::mutex reasonMutex_;
  std::optional<Error> reason_;
  LoopPasses loops_;
};

}  // namespace trivium

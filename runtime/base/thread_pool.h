#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "support/control/memory_context.h"

namespace trivium::rt {

/// The cores that this process may use.
unsigned availableCores();

/// Runs work on the calling thread, which is number 0, and on threads that start at first need.
/// One caller at a time.
class ThreadPool {
 public:
  explicit ThreadPool(unsigned threads) : size_(threads) {}
  ~ThreadPool();

  unsigned size() const { return size_; }
  /// The time so far during which at least two of its threads had work.
  double sharedSeconds() const { return std::max(0.0, sharedTime_.count() - waitedSeconds_); }
  /// For a thread that all others have waited for, within a job.
  void noteSerial(std::chrono::duration<double> time) { waitedSeconds_ += time.count(); }

  /// Calls `job` once on each thread, and waits. Rethrows the first exception.
  void onEveryThread(const std::function<void(unsigned thread)>& job);
  /// Calls `job` for each number below `tasks`, on all threads if `inParallel`.
  void forEach(size_t tasks, bool inParallel, const std::function<void(size_t task)>& job);

 private:
  void serve(unsigned thread, uint32_t jobsDone);
  void attempt(unsigned thread);

  unsigned size_;
  std::vector<std::thread> helpers_;
  const std::function<void(unsigned)>* job_ = nullptr;
  MemoryContext memoryOfJob_;
  std::chrono::steady_clock::time_point startOfJob_;
  std::chrono::duration<double> sharedTime_{};
  std::atomic<double> waitedSeconds_ = 0;
  /// A thread that spins would keep another from its core.
  bool hasCoreForEach_ = true;
  std::atomic<uint32_t> working_ = 0;
  std::atomic<uint32_t> jobsPosted_ = 0;
  std::atomic<uint32_t> busyHelpers_ = 0;
  std::mutex failureMutex_;
  std::exception_ptr failure_;
};

}  // namespace trivium::rt

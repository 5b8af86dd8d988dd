#include "runtime/base/thread_pool.h"

#include <sched.h>

#include <chrono>
#include <utility>

#include "support/control/control_group.h"
#include "support/control/thread.h"

namespace trivium::rt {
namespace {

/// The rounds of a fixpoint follow each other faster than a sleeping thread wakes.
constexpr std::chrono::microseconds kSpinTime{200};

void awaitChange(const std::atomic<uint32_t>& value, uint32_t old, bool spins) {
  const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
  while (value.load() == old) {
    if (!spins || std::chrono::steady_clock::now() > deadline) value.wait(old);
  }
}

}  // namespace

unsigned availableCores() {
  cpu_set_t allowed;
  const unsigned cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? CPU_COUNT(&allowed)
                             : std::max(1U, std::thread::hardware_concurrency());
  return std::min<uint64_t>(cores, coresOfControlGroup().value_or(cores));
}

ThreadPool::~ThreadPool() {
  job_ = nullptr;
  ++jobsPosted_;
  jobsPosted_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::onEveryThread(const std::function<void(unsigned)>& job) {
  // A thread that has started must not be lost to a failed allocation.
  helpers_.reserve(size_);
  if (helpers_.empty() && size_ > 2) hasCoreForEach_ = size_ <= availableCores();
  for (unsigned thread = helpers_.size() + 1; thread < size_; ++thread) {
    helpers_.push_back(
        startThread([this, thread, jobsDone = jobsPosted_.load()] { serve(thread, jobsDone); }));
  }
  job_ = &job;
  memoryOfJob_ = memoryContext();
  startOfJob_ = std::chrono::steady_clock::now();
  working_ = size_;
  busyHelpers_ = helpers_.size();
  ++jobsPosted_;
  jobsPosted_.notify_all();
  attempt(0);
  while (const uint32_t busy = busyHelpers_.load())
    awaitChange(busyHelpers_, busy, hasCoreForEach_);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::forEach(size_t tasks, bool inParallel, const std::function<void(size_t)>& job) {
  if (!inParallel || tasks < 2) {
    for (size_t task = 0; task < tasks; ++task) job(task);
    return;
  }
  std::atomic<size_t> next = 0;
  onEveryThread([&](unsigned) {
    for (size_t task = next++; task < tasks; task = next++) job(task);
  });
}

void ThreadPool::serve(unsigned thread, uint32_t jobsDone) {
  for (;; ++jobsDone) {
    awaitChange(jobsPosted_, jobsDone, hasCoreForEach_);
    if (!job_) return;
    attempt(thread);
    if (--busyHelpers_ == 0) busyHelpers_.notify_all();
  }
}

void ThreadPool::attempt(unsigned thread) {
  try {
    const InMemoryContext context(memoryOfJob_);
    (*job_)(thread);
  } catch (...) {
    const std::lock_guard lock(failureMutex_);
    if (!failure_) failure_ = std::current_exception();
  }
  if (--working_ == 1) sharedTime_ += std::chrono::steady_clock::now() - startOfJob_;
}

}  // namespace trivium::rt

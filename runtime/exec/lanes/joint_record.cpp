#include "runtime/exec/lanes/joint_record.h"

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

/// Fewer nodes are not worth waking another thread for.
constexpr uint32_t kFewestNodesTaken = 128, kMostNodesTaken = 2048;
/// A thread that stops the pipeline tells no one.
constexpr std::chrono::milliseconds kTimeBetweenLooks(2);

}  // namespace

void JointRecord::Member::tidy() {
  if (untidy) std::exchange(untidy, nullptr)->wipe();
  isBusy = false;
}

JointRecord::JointRecord(Execution& execution, uint32_t fewestNodesOfGiant)
    : execution_(execution),
      steps_(execution.threads()),
      members_(execution.threads()),
      graph_(fewestNodesOfGiant) {}

JointRecord::Outcome JointRecord::exchange(unsigned thread, TermMarks& explored,
                                           std::span<const TermId> steps, uint64_t mostSteps) {
  std::unique_lock lock(mutex_);
  if (phase_ == Phase::Recording) {
    found_.makeRoom(execution_.terms().size());
    found_.insertAll(explored.terms());
    allSteps_ += steps.size() - std::exchange(steps_[thread], steps).size();
    busyThreads_ -= std::exchange(members_[thread].isBusy, false) ? 1 : 0;
    if (allSteps_ > mostSteps) enter(Phase::Abandoned);
  }
  for (;; change_.wait_for(lock, kTimeBetweenLooks)) {
    if (phase_ == Phase::Recording && execution_.control().isStopping()) enter(Phase::Abandoned);
    if (phase_ == Phase::Recording && taken_ < found_.terms().size()) break;
    if (phase_ == Phase::Recording && busyThreads_ == 0) condense(lock);
    if (phase_ == Phase::Finished || phase_ == Phase::Abandoned) {
      members_[thread].tidy();
      return phase_ == Phase::Finished ? Outcome::Finished : Outcome::Abandoned;
    }
  }

  const std::span<const TermId> waiting = found_.terms().subspan(taken_);
  const size_t share =
      std::clamp<size_t>(waiting.size() / steps_.size(), kFewestNodesTaken, kMostNodesTaken);
  // Its bits stay set, and so keep the thread from finding the same terms again and again.
  explored.view()->count = 0;
  for (const TermId node : waiting.first(std::min(share, waiting.size()))) {
    explored.view()->bits[bitmapWordOf(node)] |= bitOf(node);
    explored.view()->terms[explored.view()->count++] = node;
  }
  members_[thread].untidy = &explored;
  taken_ += explored.terms().size();
  members_[thread].isBusy = true;
  ++busyThreads_;
  if (share < waiting.size()) change_.notify_one();
  return Outcome::GoesOn;
}

void JointRecord::condense(std::unique_lock<std::mutex>& lock) {
  phase_ = Phase::Condensing;
  const auto start = std::chrono::steady_clock::now();
  lock.unlock();
  try {
    graph_.add(steps_, execution_.terms().size());
  } catch (...) {
    lock.lock();
    enter(Phase::Abandoned);
    throw;
  }
  lock.lock();
  execution_.pool().noteSerial(std::chrono::steady_clock::now() - start);
  enter(Phase::Finished);
}

void JointRecord::abandon() {
  const std::lock_guard lock(mutex_);
  if (phase_ == Phase::Recording) enter(Phase::Abandoned);
}

void JointRecord::enter(Phase phase) {
  phase_ = phase;
  change_.notify_all();
}

void JointRecord::reset() {
  if (phase_ == Phase::Recording && found_.terms().empty()) return;
  phase_ = Phase::Recording;
  found_.clear();
  allSteps_ = taken_ = busyThreads_ = 0;
  steps_.assign(steps_.size(), {});
  for (Member& member : members_) member.tidy();
  graph_.clear();
}

}  // namespace trivium::rt

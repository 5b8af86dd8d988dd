#include "runtime/base/spare_pools.h"

#include <tuple>
#include <utility>

#include "support/control/thread.h"

namespace trivium::rt {
namespace {

constexpr size_t kMostIdlePools = 4;

}  // namespace

SparePools::SparePools(unsigned threads) : threads_(threads), forks_(forksSoFar()) {
  idle_.reserve(kMostIdlePools);
}

void SparePools::forgetIfForked() {
  if (std::exchange(forks_, forksSoFar()) == forksSoFar()) return;
  for (std::unique_ptr<ThreadPool>& pool : idle_) std::ignore = pool.release();
  idle_.clear();
}

SparePools::Loan SparePools::lend() {
  const std::lock_guard lock(mutex_);
  forgetIfForked();
  if (idle_.empty()) return {new ThreadPool(threads_), {this}};
  Loan loan(idle_.back().release(), {this});
  idle_.pop_back();
  return loan;
}

void SparePools::takeBack(std::unique_ptr<ThreadPool> pool) {
  const std::lock_guard lock(mutex_);
  if (idle_.size() < kMostIdlePools) idle_.push_back(std::move(pool));
}

}  // namespace trivium::rt

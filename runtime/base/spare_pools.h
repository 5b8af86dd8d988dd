#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "runtime/base/thread_pool.h"

namespace trivium::rt {

/// Keeps threads from one run to the next. Runs at the same time each get a pool of their own.
class SparePools {
 public:
  struct Return {
    void operator()(ThreadPool* pool) const { owner->takeBack(std::unique_ptr<ThreadPool>(pool)); }

    SparePools* owner;
  };
  /// It must end before the pools do.
  using Loan = std::unique_ptr<ThreadPool, Return>;

  explicit SparePools(unsigned threads);
  ~SparePools() { forgetIfForked(); }

  Loan lend();

 private:
  void takeBack(std::unique_ptr<ThreadPool> pool);
  /// A child process has none of the threads, and must not wait for them.
  void forgetIfForked();

  unsigned threads_;
  unsigned forks_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<ThreadPool>> idle_;
};

}  // namespace trivium::rt

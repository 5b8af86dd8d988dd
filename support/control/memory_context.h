#pragma once

// What a thread goes by when it takes memory. Its helpers go by the same.

#include <atomic>
#include <cstdint>
#include <utility>

#include "trivium/memory_budget.h"

namespace trivium {

struct MemoryContext {
  const MemoryBudget* budget = nullptr;
  /// Counts the bytes of one run.
  std::atomic<int64_t>* account = nullptr;
  /// What the budget refuses may lie on the disk.
  bool maySpill = false;
};

MemoryContext& memoryContext();

/// Gives this thread another context while it lasts.
class InMemoryContext {
 public:
  explicit InMemoryContext(const MemoryContext& context)
      : outer_(std::exchange(memoryContext(), context)) {}
  InMemoryContext(const InMemoryContext&) = delete;
  InMemoryContext& operator=(const InMemoryContext&) = delete;
  ~InMemoryContext() { memoryContext() = outer_; }

 private:
  MemoryContext outer_;
};

void countSpilled(int64_t bytes);
/// That of `workingMemory` which counts against a limit.
uint64_t chargedMemory();
/// It names the latest activity.
Error memoryExcess(uint64_t limit);
/// Where several queries run, the latest activity may be that of another.
Error sharedMemoryExcess(uint64_t limit);
/// Like noteActivity, for work that a cluster could do.
void noteRecursion(const char* activity);

}  // namespace trivium

#include "trivium/memory_budget.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/control/memory_context.h"

namespace trivium {
namespace {

/// Below this, it is not worth finding out what the default limit is.
constexpr uint64_t kBytesThatAlwaysFit = uint64_t{32} << 20;
/// Measuring takes a system call, which work is spared while it holds so small a part of the limit.
constexpr uint64_t kPartsOfSmallWork = 16;

thread_local constinit MemoryContext contextOfThread;
std::atomic<int64_t> bytesOnDisk = 0;

}  // namespace

MemoryContext& memoryContext() { return contextOfThread; }

void countSpilled(int64_t bytes) { bytesOnDisk += bytes; }

Error sharedMemoryExcess(uint64_t limit) {
  return Error(
      {.message = fmt::format("the memory limit of {} MiB, which all queries share, was reached",
                              limit >> 20),
       .help = "the server's `--memory-limit SIZE` raises it"},
      Failure::Limit);
}

uint64_t spilledBytes() { return bytesOnDisk; }

MemoryBudget::MemoryBudget(Limits limits, uint64_t share)
    : limits_(std::move(limits)),
      share_(share),
      outer_(std::exchange(contextOfThread.budget, this)) {}

MemoryBudget::~MemoryBudget() { contextOfThread.budget = outer_; }

uint64_t MemoryBudget::limit() const {
  if (limit_ == 0) limit_ = limits_.bytesInForce();
  return limit_;
}

bool MemoryBudget::isFarFromLimit(uint64_t held) const {
  return (!limits_.bytes && held < kBytesThatAlwaysFit) || held < limit() / kPartsOfSmallWork;
}

bool MemoryBudget::fits(uint64_t held, uint64_t more, double part) const {
  if (isFarFromLimit(held + more)) return true;
  // What was asked for may not have been touched yet, and would hide the rest from this measure.
  const uint64_t used = chargedMemory();
  const uint64_t unasked = std::max(unasked_.load(), used - std::min(used, held));
  unasked_ = unasked;
  const uint64_t rest = limit() - std::min(limit(), unasked);
  return static_cast<double>(held + more) <= part * static_cast<double>(rest);
}

void MemoryBudget::require(uint64_t held, uint64_t more, int64_t own) const {
  if (isFarFromLimit(held + more) ||
      static_cast<uint64_t>(std::max<int64_t>(own, 0)) + more <= share_ ||
      chargedMemory() + more <= limit())
    return;
  noteRefusal();
  throw share_ > 0 ? sharedMemoryExcess(limit()) : memoryExcess(limit());
}

}  // namespace trivium

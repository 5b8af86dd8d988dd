#pragma once

#include <atomic>
#include <cstdint>

#include "trivium/watchdog.h"

namespace trivium {

/// While it lasts, the work of this thread and of its helpers asks before it takes much memory.
/// What is refused goes on in files if it can: loading, sorting, grouping, tables and their
/// indexes. Other work then throws a LimitError. A Watchdog still has to look after memory that no
/// one asks for, such as the compiler's. It must end on the thread that made it.
class MemoryBudget {
 public:
  /// The limit is on the whole process. Work whose own tables stay within `share` never fails for
  /// what others have taken.
  explicit MemoryBudget(Limits limits, uint64_t share = 0);
  MemoryBudget(const MemoryBudget&) = delete;
  MemoryBudget& operator=(const MemoryBudget&) = delete;
  ~MemoryBudget();

  /// Whether work has failed for lack of memory or of room on the disk.
  bool hasRefused() const { return hasRefused_; }

  // The rest is for the runtime.

  const SpillOptions& spill() const { return limits_.spill; }
  /// Whether the process would stay within this part of the limit if it `held` so many bytes that
  /// were asked for.
  bool fits(uint64_t held, uint64_t more, double part) const;
  /// Throws if work that has `own` bytes cannot have so many more in memory.
  void require(uint64_t held, uint64_t more, int64_t own) const;
  void noteRefusal() const { hasRefused_ = true; }

 private:
  uint64_t limit() const;
  bool isFarFromLimit(uint64_t held) const;

  Limits limits_;
  uint64_t share_;
  const MemoryBudget* outer_;
  /// Zero until it is needed, as the default takes some reading.
  mutable std::atomic<uint64_t> limit_ = 0;
  /// The most that the process was seen to have beside what was asked for.
  mutable std::atomic<uint64_t> unasked_ = 0;
  mutable std::atomic<bool> hasRefused_ = false;
};

/// What the process has in temporary files.
uint64_t spilledBytes();

}  // namespace trivium

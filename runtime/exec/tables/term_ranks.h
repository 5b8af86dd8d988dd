#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <span>

#include "runtime/terms/term_id.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

class Worker;

/// The order of the data's IRIs and blank nodes as numbers, for MIN and MAX.
///
/// Ids say nothing about order, and comparing two texts misses the cache four times. Sorting all of
/// them costs about as much as one comparison for each, so that is when one thread does it.
class TermRanks {
 public:
  /// Gives the worker's frame the ranks, once there are any.
  void noteComparison(Worker& worker, uint64_t times = 1);
  /// Zero if it has none by now.
  uint32_t rankOf(TermId term) const {
    const std::span<const uint32_t> ranks = soFar();
    return raw(term) < ranks.size() ? ranks[raw(term)] : 0;
  }
  /// Nothing unless the two have different ranks by now. It counts as a comparison.
  std::optional<bool> isLess(Value one, Value other, Worker& worker);
  /// See Frame::ranks.
  std::span<const uint32_t> soFar() const {
    if (!isReady_.load(std::memory_order_acquire)) return {};
    return {ranks_.data(), ranks_.size()};
  }

 private:
  void rank(Worker& worker);

  std::atomic<bool> isClaimed_ = false;
  std::atomic<bool> isReady_ = false;
  ByTerm<uint32_t> ranks_;
};

}  // namespace trivium::rt

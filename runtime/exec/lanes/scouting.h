#pragma once

#include <chrono>
#include <cstdint>

namespace trivium::rt {

/// A small search in a large graph waits for one cache miss after another. Exploring for a few
/// searches together just before they run takes each step twice, but lets the misses overlap. Only
/// the clock can tell whether that pays, so this tries both ways on a stretch of searches.
class Scouting {
 public:
  static constexpr uint32_t kSearchesPerBatch = 32;

  /// For searches of about this many rows.
  explicit Scouting(double rowsPerSearch = 0);

  /// Called before each batch of at most kSearchesPerBatch.
  bool paysFor(uint32_t searches);

 private:
  using Clock = std::chrono::steady_clock;
  enum class Phase { TimingWithout, TimingWith, Without, With };

  double rowsPerSearch_;
  Phase phase_;
  Clock::time_point start_;
  uint32_t searches_ = 0;
  double nanosecondsWithout_ = 0;
};

}  // namespace trivium::rt

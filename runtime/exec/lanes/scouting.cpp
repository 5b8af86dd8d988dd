#include "runtime/exec/lanes/scouting.h"

namespace trivium::rt {
namespace {

constexpr uint32_t kSearchesPerTiming = 192;
/// What a batch of larger searches reads does not stay in the cache.
constexpr double kMostRowsPerSearch = 500;
/// A search that is faster does not miss the cache much.
constexpr double kLeastNanosecondsPerRow = 15;

}  // namespace

Scouting::Scouting(double rowsPerSearch)
    : rowsPerSearch_(rowsPerSearch),
      phase_(rowsPerSearch > 2 && rowsPerSearch < kMostRowsPerSearch ? Phase::TimingWithout
                                                                     : Phase::Without) {}

bool Scouting::paysFor(uint32_t searches) {
  if (phase_ == Phase::Without || phase_ == Phase::With) return phase_ == Phase::With;
  if (searches_ >= kSearchesPerTiming) {
    const double nanoseconds =
        std::chrono::duration<double, std::nano>(Clock::now() - start_).count() / searches_;
    searches_ = 0;
    if (phase_ == Phase::TimingWith) {
      phase_ = nanoseconds < nanosecondsWithout_ ? Phase::With : Phase::Without;
    } else {
      nanosecondsWithout_ = nanoseconds;
      phase_ = nanoseconds > kLeastNanosecondsPerRow * rowsPerSearch_ ? Phase::TimingWith
                                                                      : Phase::Without;
    }
  }
  if (searches_ == 0) start_ = Clock::now();
  searches_ += searches;
  return phase_ == Phase::TimingWith || phase_ == Phase::With;
}

}  // namespace trivium::rt

#include "runtime/net/pace.h"

#include <algorithm>
#include <cmath>

namespace trivium::rt {
namespace {

constexpr double kFirstBackOffSeconds = 0.25;
constexpr double kLongestBackOffSeconds = 30;
/// Public endpoints count requests by the minute.
constexpr double kPatienceSeconds = 60;
/// Otherwise a server that is down would cost all the pauses for each of thousands of requests.
constexpr unsigned kMostAbandonedRequests = 3;

}  // namespace

Pace::Pace(const NetworkOptions& options)
    : options_(options), atOnce_(std::max(1U, options.requestsAtOnce)) {}

bool Pace::slowDown(const Refusal& refusal) {
  const auto extend = [](Clock::time_point& end, double seconds) {
    end = std::max(end, Clock::now() + std::chrono::milliseconds(
                                           std::llround(std::clamp(seconds, 0.0, 1e8) * 1000)));
  };
  // Requests that began together halve it once.
  atOnce_ = std::clamp(refusal.atOnce / 2, 1U, atOnce_);
  if (abandonedRequests_ >= kMostAbandonedRequests ||
      refusal.secondsToWait > std::max(kPatienceSeconds, options_.timeoutSeconds)) {
    extend(closedUntil_, refusal.secondsToWait);
    return false;
  }
  extend(pausedUntil_, refusal.secondsToWait);
  if (refusal.tries > options_.retries) {
    ++abandonedRequests_;
    return false;
  }
  extend(pausedUntil_,
         std::min(kLongestBackOffSeconds, kFirstBackOffSeconds * std::exp2(refusal.tries - 1)));
  return true;
}

}  // namespace trivium::rt

#pragma once

#include <chrono>

#include "trivium/options.h"

namespace trivium::rt {

/// How fast one server may be asked. It slows down when the server says that it is too busy, and
/// stays slow for the rest of the run.
class Pace {
 public:
  /// The options must outlive it.
  explicit Pace(const NetworkOptions& options);

  unsigned requestsAtOnce() const { return atOnce_; }
  /// Whether the next request has to wait.
  bool isPaused() const { return Clock::now() < pausedUntil_; }
  /// The server wants a pause that is not waited out, so requests fail without being sent.
  bool isClosed() const { return Clock::now() < closedUntil_; }

  struct Refusal {
    /// Of this request, with this one.
    unsigned tries;
    /// What `requestsAtOnce` was when the request began.
    unsigned atOnce;
    /// From Retry-After, or 0.
    double secondsToWait;
  };
  /// Returns whether to repeat the request.
  bool slowDown(const Refusal& refusal);

 private:
  using Clock = std::chrono::steady_clock;

  const NetworkOptions& options_;
  unsigned atOnce_;
  unsigned abandonedRequests_ = 0;
  Clock::time_point pausedUntil_, closedUntil_;
};

}  // namespace trivium::rt

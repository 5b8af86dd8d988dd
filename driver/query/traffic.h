#pragma once

#include "runtime/net/services.h"
#include "trivium/query.h"

namespace trivium {

/// Adds a run's requests to `timings`, and returns its warnings.
inline std::vector<Diagnostic> account(const rt::Traffic& traffic, Timings& timings) {
  timings.requests += traffic.requests;
  timings.cacheHits += traffic.cacheHits;
  const std::optional<Diagnostic> warning = traffic.warning();
  return warning ? std::vector{*warning} : std::vector<Diagnostic>();
}

}  // namespace trivium

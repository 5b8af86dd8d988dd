#pragma once

#include "runtime/exec/execution.h"
#include "runtime/net/services.h"
#include "trivium/query.h"

namespace trivium {

/// Adds the requests of a finished run to `timings`, and returns its warnings.
inline std::vector<Diagnostic> account(rt::Execution& run, Timings& timings) {
  const rt::Traffic& traffic = run.services().traffic;
  timings.requests += traffic.requests;
  timings.cacheHits += traffic.cacheHits;
  std::vector<Diagnostic> warnings = run.warnings();
  if (const std::optional<Diagnostic> failed = traffic.warning()) warnings.push_back(*failed);
  return warnings;
}

}  // namespace trivium

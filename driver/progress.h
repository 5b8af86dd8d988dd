#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "support/diagnostic.h"

namespace trivium {

/// How far a load has come.
struct Progress {
  enum class Phase { Reading, Writing };

  Phase phase;
  /// Of this phase, from 0 to 1. Unknown while a pipe is read.
  std::optional<double> share;
  uint64_t statements;
};

/// Hears of work on data. Each function may be empty, and is called by one thread at a time.
struct Observer {
  std::function<void(const Progress&)> progress;
  std::function<void(const Diagnostic&)> warn;
};

}  // namespace trivium

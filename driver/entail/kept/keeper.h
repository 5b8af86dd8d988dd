#pragma once

#include <mutex>

#include "driver/database/database_state.h"
#include "driver/entail/kept/watchers.h"

namespace trivium {

/// Keeps what a database's rules infer true, and their compiled queries from one change to the
/// next.
class RuleKeeper {
 public:
  /// Makes the saturated partitions of `data` right, for the rules that it keeps or else for RDFS.
  /// The work follows what has changed since they last were. Returns the inconsistencies that it
  /// has come upon.
  static std::vector<Diagnostic> bringUpToDate(rt::Dataset& data, Equipment& equipment,
                                               RunControl& control);

 private:
  std::timed_mutex mutex_;
  rt::KeptRules kept_;
  std::optional<Watchers> watchers_;
};

}  // namespace trivium

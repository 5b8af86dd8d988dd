#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "ir/algebra.h"
#include "ir/statistics.h"

namespace trivium::ir {

/// Is shown the query after each run of a pass.
using PassObserver = std::function<void(std::string_view pass, const Query& query)>;

struct OptimizerOptions {
  std::set<std::string, std::less<>> disabledPasses;
  PassObserver observe;
  /// Passes that undo each other or never end are a std::logic_error. Otherwise the plan that they
  /// have come to is taken, as any plan on the way is right.
  bool mustConverge = true;
};

/// In the order in which they run.
std::vector<std::string> passNames();

/// Runs all passes in turn, until they change nothing.
Query optimize(Query query, const Statistics& statistics, const OptimizerOptions& options = {});
Query runPass(std::string_view name, Query query, const Statistics& statistics);

}  // namespace trivium::ir

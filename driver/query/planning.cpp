#include "driver/query/planning.h"

#include <cstdlib>

#include "ir/rename.h"
#include "plan/plan.h"

namespace trivium {

std::vector<std::string> passNames() { return ir::passNames(); }

ir::Query optimized(const ir::Query& query, const ir::Statistics& statistics,
                    const QueryOptions& options, const ir::PassObserver& observe) {
  // A user is better served by a slow plan than by an error, but a test is not.
  static const bool isStrict = std::getenv("TRIVIUM_STRICT") != nullptr;
  return ir::withCanonicalNames(
      options.optimize
          ? ir::optimize(query, statistics, {options.disabledPasses, observe, isStrict})
          : query,
      true);
}

plan::Options planOptionsOf(const QueryOptions& options) {
  return {options.fixpoints, options.reduce, options.joins};
}

plan::Program planned(const ir::Query& query, const ir::Statistics& statistics,
                      const QueryOptions& options) {
  return plan::makeProgram(query, statistics, planOptionsOf(options));
}

}  // namespace trivium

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
  if (options.optimize)
    return ir::withCanonicalNames(
        ir::optimize(query, statistics, {options.disabledPasses, observe, isStrict}), true);
  // As code, a long list would not even compile within the usual limits.
  constexpr std::string_view kIndispensable = "look-up-lists";
  return ir::withCanonicalNames(options.disabledPasses.contains(kIndispensable)
                                    ? query
                                    : ir::runPass(kIndispensable, query, statistics),
                                true);
}

ir::Query optimizedForSql(const ir::Query& query, const ir::Statistics& statistics,
                          QueryOptions options) {
  options.disabledPasses.insert({"loops-to-fixpoints", "keep-best-values"});
  return optimized(query, statistics, options);
}

plan::Options planOptionsOf(const QueryOptions& options) {
  return {options.fixpoints, options.reduce, options.joins};
}

plan::Program planned(const ir::Query& query, const ir::Statistics& statistics,
                      const QueryOptions& options) {
  return plan::makeProgram(query, statistics, planOptionsOf(options));
}

}  // namespace trivium

#include "driver/query/planning.h"

#include "ir/rename.h"
#include "plan/plan.h"

namespace trivium {

std::vector<std::string> passNames() { return ir::passNames(); }

ir::Query optimized(const ir::Query& query, const ir::Statistics& statistics,
                    const QueryOptions& options, const ir::PassObserver& observe) {
  return ir::withCanonicalNames(
      options.optimize ? ir::optimize(query, statistics, {options.disabledPasses, observe}) : query,
      true);
}

plan::Program planned(const ir::Query& query, const ir::Statistics& statistics,
                      const QueryOptions& options) {
  return plan::makeProgram(query, statistics, {options.fixpoints, options.reduce, options.joins});
}

}  // namespace trivium

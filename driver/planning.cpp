#include "driver/planning.h"

#include "ir/plan/plan.h"
#include "ir/rename.h"

namespace trivium {
namespace {

plan::FixpointStrategy strategyOf(FixpointMethod method) {
  switch (method) {
    case FixpointMethod::Rounds: return plan::FixpointStrategy::Rounds;
    case FixpointMethod::Search: return plan::FixpointStrategy::Search;
    case FixpointMethod::Lanes: return plan::FixpointStrategy::Lanes;
    case FixpointMethod::Auto: break;
  }
  return plan::FixpointStrategy::Auto;
}

plan::JoinStrategy strategyOf(JoinMethod method) {
  if (method == JoinMethod::Auto) return plan::JoinStrategy::Auto;
  return method == JoinMethod::Pairwise ? plan::JoinStrategy::Pairwise
                                        : plan::JoinStrategy::Multiway;
}

plan::Reducing reducingOf(Reduce reduce) {
  if (reduce == Reduce::Auto) return plan::Reducing::Auto;
  return reduce == Reduce::On ? plan::Reducing::On : plan::Reducing::Off;
}

}  // namespace

std::vector<std::string> passNames() { return ir::passNames(); }

ir::Query optimized(const ir::Query& query, const ir::Statistics& statistics,
                    const QueryOptions& options, const ir::PassObserver& observe) {
  return ir::withCanonicalNames(
      options.optimize ? ir::optimize(query, statistics, {options.disabledPasses, observe}) : query,
      true);
}

plan::Program planned(const ir::Query& query, const ir::Statistics& statistics,
                      const QueryOptions& options) {
  return plan::makeProgram(
      query, statistics,
      {strategyOf(options.fixpoints), reducingOf(options.reduce), strategyOf(options.joins)});
}

}  // namespace trivium

#include "plan/plan.h"

#include <stdexcept>

#include "plan/choose/choose.h"
#include "plan/lower/lower.h"
#include "plan/refine/refine.h"
#include "plan/verify.h"

namespace trivium::plan {
namespace {

template <class Result>
Result verified(Result result) {
  if (const std::optional<std::string> fault = faultOf(result))
    throw std::logic_error("the planner has made a mistake: " + *fault);
  return result;
}

}  // namespace

choice::Decisions makeDecisions(const ir::Query& query, const ir::Statistics& statistics,
                                const Options& options) {
  return verified(choose(query, statistics, options));
}

Program makeProgram(const choice::Decisions& decisions, const ir::Statistics& statistics,
                    const Options& options) {
  Program program = lower(decisions);
  refine(program, statistics, options);
  return verified(std::move(program));
}

Program makeProgram(const ir::Query& query, const ir::Statistics& statistics,
                    const Options& options) {
  return makeProgram(makeDecisions(query, statistics, options), statistics, options);
}

}  // namespace trivium::plan

#pragma once

// From the algebra to pipelines, in three stages:
//
//   choose  the algebra  ->  decisions   knows the statistics and the costs
//   lower   decisions    ->  pipelines   knows neither
//   refine  pipelines    ->  pipelines   one concern a pass
//
// Both results are verified, and a fault is a std::logic_error.

#include "ir/algebra.h"
#include "ir/statistics.h"
#include "plan/options.h"
#include "plan/program.h"

namespace trivium::plan {

namespace choice {
struct Decisions;
}

/// The first stage. Statistics affect speed only.
choice::Decisions makeDecisions(const ir::Query& query, const ir::Statistics& statistics,
                                const Options& options);
/// The other two.
Program makeProgram(const choice::Decisions& decisions, const ir::Statistics& statistics,
                    const Options& options);
Program makeProgram(const ir::Query& query, const ir::Statistics& statistics,
                    const Options& options);

}  // namespace trivium::plan

#pragma once

#include <string>

#include "ir/algebra.h"
#include "ir/statistics.h"
#include "plan/program.h"
#include "trivium/choices.h"

namespace trivium::plan {

struct Options {
  FixpointMethod fixpoints = FixpointMethod::Auto;
  Reduce reduction = Reduce::Auto;
  JoinMethod joins = JoinMethod::Auto;
};

/// Chooses join orders, indexes and strategies. Statistics affect speed only.
Program makeProgram(const ir::Query& query, const ir::Statistics& statistics,
                    const Options& options);

}  // namespace trivium::plan

#pragma once

// From the IR of a front end to the physical plan, as the options ask.

#include "ir/passes/optimize.h"
#include "plan/options.h"
#include "plan/program.h"
#include "trivium/options.h"

namespace trivium {

ir::Query optimized(const ir::Query& query, const ir::Statistics& statistics,
                    const QueryOptions& options, const ir::PassObserver& observe = {});

plan::Options planOptionsOf(const QueryOptions& options);
plan::Program planned(const ir::Query& query, const ir::Statistics& statistics,
                      const QueryOptions& options);

}  // namespace trivium

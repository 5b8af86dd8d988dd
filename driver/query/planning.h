#pragma once

// From the IR of a front end to the physical plan, as the options ask.

#include "ir/passes/optimize.h"
#include "plan/options.h"
#include "plan/program.h"
#include "trivium/options.h"

namespace trivium {

ir::Query optimized(const ir::Query& query, const ir::Statistics& statistics,
                    const QueryOptions& options, const ir::PassObserver& observe = {});
/// Without the rewrites whose outcome SQL cannot run.
ir::Query optimizedForSql(const ir::Query& query, const ir::Statistics& statistics,
                          QueryOptions options);

plan::Options planOptionsOf(const QueryOptions& options);
plan::Program planned(const ir::Query& query, const ir::Statistics& statistics,
                      const QueryOptions& options);

}  // namespace trivium

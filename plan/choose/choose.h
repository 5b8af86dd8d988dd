#pragma once

#include "ir/statistics.h"
#include "plan/decisions.h"
#include "plan/options.h"

namespace trivium::plan {

choice::Decisions choose(const ir::Query& query, const ir::Statistics& statistics,
                         const Options& options);

}  // namespace trivium::plan

#pragma once

#include "frontend/common/reporter.h"
#include "frontend/datalog/rules/draft.h"

namespace trivium::frontend::datalog {

/// Finds the parameters and witnesses of each aggregate, and renames its other variables apart.
void scopeAggregates(Draft& draft, const Reporter& reporter);

}  // namespace trivium::frontend::datalog

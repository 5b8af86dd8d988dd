#pragma once

#include "frontend/common/reporter.h"
#include "frontend/sparql/ast.h"
#include "frontend/update.h"

namespace trivium::frontend::sparql {

/// `request` must have passed the checks. Queries are refused.
LoweredUpdate lowerUpdate(const Request& request, Reporter& reporter);

}  // namespace trivium::frontend::sparql

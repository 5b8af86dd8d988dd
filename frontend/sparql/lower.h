#pragma once

#include "frontend/sparql/ast.h"
#include "ir/algebra.h"

namespace trivium::frontend::sparql {

/// `request` must have passed the checks. Updates and SERVICE are refused.
ir::Query lower(const Request& request, Reporter& reporter);

}  // namespace trivium::frontend::sparql

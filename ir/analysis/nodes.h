#pragma once

#include "ir/algebra.h"
#include "ir/statistics.h"

namespace trivium::ir {

/// Whether `column` is certain never to hold a literal. Without `statistics`, on any data.
bool holdsOnlyNodes(const Plan& plan, const Var& column, const Statistics* statistics);

}  // namespace trivium::ir

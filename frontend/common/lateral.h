#pragma once

// Joins whose right side depends on the row of the left. That side is not run row by row. It is
// rewritten to work for all distinct rows at once, with further columns that tell them apart.

#include <map>

#include "frontend/common/plans.h"

namespace trivium::frontend {

/// Each of `rows`, joined with what `body` makes of it. `body` gets a plan of one row that has the
/// `seen` columns, and may read that anywhere.
Plan lateralJoin(const Plan& rows, const std::vector<Var>& seen, const PlanFunction& body);

/// Each of `rows`, joined with `plan` as it is when its `parameters` have the terms in these
/// columns. A row in which one is unbound has no partner.
Plan joinWithParameters(const Plan& rows, const std::map<Term, Var>& parameters, const Plan& plan);

}  // namespace trivium::frontend

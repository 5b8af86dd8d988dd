#pragma once

#include "frontend/common/limits.h"
#include "frontend/rdfpath/path.h"

namespace trivium::frontend::rdfpath {

/// The rows for which `condition` holds of `term`, which is one of their columns or a constant.
Plan keepWhere(const Plan& rows, const Operand& term, const Condition& condition,
               const PlanLimit& limit);

/// The one term that can pass `step`, if that is a test such as `[= Bob]`.
const Term* requiredTerm(const Path& step);
/// Whether `step` has a required term, or is like `[= $end]`, which several spellings may pass.
bool requiresOneValue(const Path& step);

}  // namespace trivium::frontend::rdfpath

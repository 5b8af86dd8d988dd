#pragma once

#include "frontend/common/reporter.h"
#include "frontend/rules/document.h"

namespace trivium::frontend::rules {

/// Fails unless each variable is bound where it is used, no name has two meanings, and all
/// functions are allowed in a rule.
void check(const Rule& rule, const Reporter& reporter);

}  // namespace trivium::frontend::rules

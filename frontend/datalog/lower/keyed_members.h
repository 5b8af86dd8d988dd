#pragma once

// Choice and subsumption that leave one row for each key, which a fixpoint can do by itself.

#include "frontend/datalog/lower/passes.h"

namespace trivium::frontend::datalog {

/// Whether one choice domain or a preference between numbers is all that restricts it.
bool hasRowForEachKey(const RestrictedMember& restricted);

/// Each member must be monotone, but for such a key or a preference. `body` reads the outcome.
ir::Plan asFixpoint(const std::vector<RestrictedMember>& members, const ir::Plan& body);

}  // namespace trivium::frontend::datalog

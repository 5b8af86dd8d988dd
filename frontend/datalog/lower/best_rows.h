#pragma once

// Subsumption that keeps the best rows for each key. Its order is transitive, so a row that any
// row has ever beaten is beaten for good. Then nothing need be deleted: a fixpoint keeps all rows,
// and its readers pass over the beaten ones. That costs a look-up for each row, where passes would
// cost the whole relation in each round.

#include "frontend/datalog/lower/passes.h"

namespace trivium::frontend::datalog {

/// If the rule only compares one column of two rows that agree in some others.
std::optional<Preference> preferenceOf(const Rule& subsumption);

/// Each member must be monotone, but for its preference. `body` reads the outcome.
ir::Plan keepingBestRows(const std::vector<RestrictedMember>& members, const ir::Plan& body);

}  // namespace trivium::frontend::datalog

#pragma once

// Subsumption that keeps the best rows for each key, which may be several. Its order is transitive,
// so a row that any row has ever beaten is beaten for good. Then nothing need be deleted: a
// fixpoint keeps all rows, and its readers pass over the beaten ones. That costs a look-up for each
// row, where passes would cost the whole relation in each round.

#include "frontend/datalog/lower/passes.h"

namespace trivium::frontend::datalog {

/// If the rule only compares one column of two rows that agree in some others.
std::optional<Preference> preferenceOf(const Rule& subsumption);

/// A member that takes the place of another, and what readers see of it, under the other's columns.
struct StandIn {
  ir::Member member;
  ir::Plan rows;
};

/// Its readers negate it, so its fixpoint needs ir::kEndlessRounds.
StandIn historyOf(const ir::Member& original, const Preference& preference);

}  // namespace trivium::frontend::datalog

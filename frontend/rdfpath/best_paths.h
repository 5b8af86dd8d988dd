#pragma once

// The best paths between each two terms: by a search over walks, or among paths that are listed.
// All results have the columns kFirst, kLast and kPath, and by a cost also kCost.

#include "frontend/rdfpath/automaton.h"
#include "frontend/rdfpath/query.h"

namespace trivium::frontend::rdfpath {

inline const Var kCost = "cost";

/// What `choice` takes of all walks that go on from `start`. Its count is 1 or absent. The cheapest
/// lack kPath unless it `needsPaths`.
Plan bestWalks(const Automaton& automaton, const Plan& start, const Choice& choice,
               const std::optional<Plan>& costs, bool needsPaths);
/// What it takes of `paths`, which are distinct.
Plan bestAmong(const Plan& paths, const Choice& choice, const std::optional<Plan>& costs);

/// What the steps of `path` cost, as those two need it.
Plan costsOf(const Cost& cost, const Path& path, const PlanLimit& limit);

}  // namespace trivium::frontend::rdfpath

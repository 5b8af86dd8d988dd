#pragma once

#include "driver/entail/owl/working_graph.h"

namespace trivium::owl {

/// Adds to `graph` all that `clauses` infer, and returns their constraints, specialised.
///
/// A clause with a variable predicate never runs as it is. Its guard finds the properties that the
/// schema applies it to, and each of those gets a copy. Since data can entail schema triples, and
/// equality changes both, the steps repeat until none adds anything. Each turn compiles only the
/// clauses that have new triples to read.
std::vector<Clause> reason(const std::vector<Clause>& clauses, WorkingGraph& graph);

}  // namespace trivium::owl

#pragma once

#include "driver/entail/owl/working_graph.h"

namespace trivium::owl {

/// A warning for each of the first few matches of the constraints, with its triples. Throws if the
/// graph has something that the rules do not cover.
std::vector<Diagnostic> inconsistenciesIn(WorkingGraph& graph,
                                          const std::vector<Clause>& constraints);

}  // namespace trivium::owl

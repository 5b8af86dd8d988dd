#pragma once

#include "frontend/cube/analysis.h"

namespace trivium::frontend::cube {

/// Warns of each triple pattern that no chain of shared variables links to the facts.
void warnOfLooseTriples(const Cube& cube, Reporter& reporter);

/// Warns of each variable that FROM, TO and `a` place in two nodes.
void warnOfMisplacedVariables(const Cube& cube, const Schema& schema, Reporter& reporter);

}  // namespace trivium::frontend::cube

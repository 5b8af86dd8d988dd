#pragma once

#include "frontend/cube/analysis.h"
#include "frontend/sparql/lower/dataset.h"

namespace trivium::frontend::cube {

/// The cube's answer over the default graph of `dataset`.
ir::Query lowerCube(const Cube& cube, const sparql::Dataset& dataset, Reporter& reporter);

}  // namespace trivium::frontend::cube

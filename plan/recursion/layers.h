#pragma once

#include "plan/recursion/witnesses.h"

namespace trivium::plan {

/// Edges between two layers of nodes. See resource::Witnesses.
struct LayerEdges {
  ir::Conjunction rows;
  ir::Var from, to;
  uint32_t fromLayer, toLayer;
};

/// The edges, taken apart where that leaves fewer. A sequence such as `:club/:member` has far more
/// pairs of ends than its steps have triples.
std::vector<LayerEdges> layersOf(Chooser& chooser, const Reaching& reach);

}  // namespace trivium::plan

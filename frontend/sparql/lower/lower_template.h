#pragma once

#include <functional>

#include "frontend/sparql/lower/dataset.h"

namespace trivium::frontend::sparql {

/// Gives the node, in one solution, of the template's blank node with this number.
using BlankMaker = std::function<Expr(size_t)>;

/// The legal RDF triples that `triples` make of `solutions`, as a bag with the given `columns`.
Plan lowerTemplate(const std::vector<Triple>& triples, Plan solutions, const BlankMaker& makeBlank,
                   const TripleColumns& columns, const TemporaryGraphs& temporary);

}  // namespace trivium::frontend::sparql

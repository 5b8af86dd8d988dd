#pragma once

#include "frontend/sparql/lower/dataset.h"

namespace trivium::frontend::sparql {

/// The solutions of `from path to` in `graph`, by SPARQL 1.1, 18.4. Each end is a column or a term.
Plan lowerPath(const ActiveGraph& graph, const Operand& from, const Path& path, const Operand& to);

}  // namespace trivium::frontend::sparql

#pragma once

#include "frontend/common/reporter.h"
#include "frontend/sparql/ast.h"
#include "trivium/options.h"

namespace trivium::frontend::sparql {

/// Puts `graphs` in place of FROM and FROM NAMED, or of USING, as the SPARQL Protocol says.
void useDataset(Request& request, const GraphChoice& graphs, const Reporter& reporter);

}  // namespace trivium::frontend::sparql

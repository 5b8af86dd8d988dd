#pragma once

#include "frontend/rdfpath/query.h"

namespace trivium::frontend::rdfpath {

/// With `wantsTriples`, paths are mapped to RDF, and a result that is no graph is refused.
ir::Query lower(const Query& query, bool wantsTriples, Reporter& reporter);

}  // namespace trivium::frontend::rdfpath

#pragma once

#include "frontend/trial/program.h"

namespace trivium::frontend::trial {

/// With `wantsTriples`, a result that has provenance is mapped to RDF.
ir::Query lower(Program program, bool wantsTriples);

}  // namespace trivium::frontend::trial

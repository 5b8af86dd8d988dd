#pragma once

#include "frontend/common/names.h"
#include "frontend/rdfpath/query.h"

namespace trivium::frontend::rdfpath {

/// Reads and checks the reporter's source, and enters its declarations in `names`.
Query parse(const Reporter& reporter, Names& names);

}  // namespace trivium::frontend::rdfpath

#pragma once

#include "frontend/common/names.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

/// Reads the reporter's source, and enters its declarations in `names`.
Request parse(const Reporter& reporter, Names& names);

}  // namespace trivium::frontend::sparql

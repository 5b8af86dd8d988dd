#pragma once

#include "frontend/common/names.h"
#include "frontend/sparqal/procedure.h"

namespace trivium::frontend::sparqal {

/// Reads the reporter's source, and makes every static check.
Procedure parse(Reporter& reporter, Names& names);

}  // namespace trivium::frontend::sparqal

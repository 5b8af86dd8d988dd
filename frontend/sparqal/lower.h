#pragma once

#include "frontend/sparqal/procedure.h"
#include "ir/algebra.h"

namespace trivium::frontend::sparqal {

ir::Query lower(const Procedure& procedure, Reporter& reporter);

}  // namespace trivium::frontend::sparqal

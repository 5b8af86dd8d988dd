#pragma once

#include "frontend/cube/analysis.h"

namespace trivium::frontend::cube {

ir::Query lower(const Analysis& analysis, CubePlan plan, Reporter& reporter);

}  // namespace trivium::frontend::cube

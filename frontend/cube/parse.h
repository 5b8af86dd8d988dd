#pragma once

#include "frontend/cube/analysis.h"

namespace trivium::frontend::cube {

/// Reads the text and any schema file that it names, and makes every static check.
Analysis parse(Reading& reading, const Options& options);

}  // namespace trivium::frontend::cube

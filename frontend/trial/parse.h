#pragma once

#include "frontend/common/names.h"
#include "frontend/trial/program.h"

namespace trivium::frontend::trial {

/// Reads and checks the reporter's source, and enters its declarations in `names`.
Program parse(Reporter& reporter, Names& names);

}  // namespace trivium::frontend::trial

#pragma once

#include "frontend/datalog/checked.h"

namespace trivium {

/// Throws an Error that names the first thing which the outputs depend on and Spark cannot run.
void refuseWhatSparkLacks(const frontend::datalog::Program& program);

}  // namespace trivium

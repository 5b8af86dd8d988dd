#pragma once

#include "plan/decisions.h"
#include "plan/program.h"

namespace trivium::plan {

/// Turns decisions into pipelines, and adds the resources that those need: indexes, sets, stacks
/// and counters. It weighs nothing, and only copies the estimates for those who refine and explain.
Program lower(const choice::Decisions& decisions);

}  // namespace trivium::plan

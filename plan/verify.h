#pragma once

// Every plan passes these checks, so that a mistake of the planner is an error and not a wrong
// answer.

#include <optional>
#include <string>

#include "plan/decisions.h"
#include "plan/program.h"

namespace trivium::plan {

/// The first rule of plan/decisions.h that they break, in words.
std::optional<std::string> faultOf(const choice::Decisions& decisions);
/// Likewise for plan/program.h.
std::optional<std::string> faultOf(const Program& program);

}  // namespace trivium::plan

#pragma once

#include "plan/decisions.h"
#include "plan/wording.h"

namespace trivium::plan {

/// A statement or a decision on each line, with its parts indented below it.
std::string print(const choice::Decisions& decisions, const Spelling& spell);

}  // namespace trivium::plan

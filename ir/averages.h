#pragma once

#include "ir/algebra.h"

namespace trivium::ir {

/// The same rows from a sum and a count in place of each Average. Nothing if there is none.
std::optional<Plan> withoutAverages(const Plan& aggregate);

}  // namespace trivium::ir

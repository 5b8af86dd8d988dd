#pragma once

#include "plan/cost/costs.h"
#include "trivium/choices.h"

namespace trivium::plan {

/// None of these changes an answer.
struct Options {
  FixpointMethod fixpoints = FixpointMethod::Auto;
  Reduce reduction = Reduce::Auto;
  JoinMethod joins = JoinMethod::Auto;
  Costs costs;
  /// A run that turns out long is given up anyway, so nothing is prepared for one.
  bool expectsLittleWork = false;
};

}  // namespace trivium::plan

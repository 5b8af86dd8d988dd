#pragma once

#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

/// The inputs of a join, and conditions on its rows.
struct Conjunction {
  std::vector<Plan> inputs;
  std::vector<Expr> conditions;

  Plan plan() const;
};

/// Takes apart project (filter (join inputs)), any part of which may be missing. The columns that
/// the projection hides show again.
Conjunction conjunctionIn(Plan plan);

}  // namespace trivium::ir

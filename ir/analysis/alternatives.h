#pragma once

// A plan as a union of flat joins, so that a rule sees all that surrounds one of their inputs,
// however the query nests it.

#include <functional>
#include <optional>

#include "ir/analysis/conjunction.h"

namespace trivium::ir {

struct Alternative : Conjunction {
  /// Each column of the plan, from those of the join.
  std::vector<std::pair<Var, Expr>> outputs;

  Plan rows() const;
  /// `expr` over the columns of the join, and not those of the plan.
  Expr inside(const Expr& expr) const;
};

/// Takes apart the operators above the plans that are `wanted`, as far as they treat rows one by
/// one. The alternatives' rows add up to those of the plan, or `asSet` to the same set of rows.
/// They may repeat parts of the plan, so it must not vary. Nothing if they would be over `most`.
std::optional<std::vector<Alternative>> alternativesAround(
    const Plan& plan, const std::function<bool(const Plan&)>& wanted, bool asSet, size_t most);

}  // namespace trivium::ir

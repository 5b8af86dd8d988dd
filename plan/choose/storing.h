#pragma once

// What is not evaluated in place is computed by a statement of its own, as early as it can be.

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// Has `plan` computed, by default in the outermost block that can do it. Columns in `asTerms` can
/// serve as keys.
Placed store(Chooser& chooser, const ir::Plan& plan, const std::vector<ir::Var>& columns,
             const ir::VarSet& asTerms, std::optional<size_t> depth = std::nullopt);
/// The same, and returns a Read of it.
ir::Plan storeAsRelation(Chooser& chooser, const ir::Plan& plan,
                         const std::vector<ir::Var>& columns, const ir::VarSet& asTerms,
                         std::optional<size_t> depth = std::nullopt);
/// Has the rows of a Group computed, to be read as `request` says.
Placed storeGroups(Chooser& chooser, const ir::Plan& aggregate, Decision input, size_t depth,
                   double groups, const Request& request);

/// Computes the plan once, and looks the given terms up in it.
Decision chooseStored(Chooser& chooser, const ir::Plan& plan, const Request& request);
/// That, or passing the terms into the plan, whichever costs less. This one decision covers
/// subqueries, OPTIONAL, EXISTS, and terms that flow from a join into a closure.
Decision chooseInPlaceOrStored(Chooser& chooser, const ir::Plan& plan, const Request& request);

std::vector<ir::CellType> cellTypesOf(const Decision& rows, const std::vector<ir::Var>& columns);
std::vector<ir::Expr> expressionsFor(const std::vector<ir::Var>& columns);

}  // namespace trivium::plan

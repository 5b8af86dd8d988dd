#pragma once

// Pieces of IR that more than one language lowers to.

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "frontend/common/bounds.h"
#include "ir/build.h"

namespace trivium::frontend {

using ir::anyOf;
using ir::columnsAmong;
using ir::Expr;
using ir::isBound;
using ir::matching;
using ir::negation;
using ir::Operand;
using ir::Plan;
using ir::sameTerm;
using ir::valueOf;
using ir::valuesOf;
using ir::Var;

/// Up to this many operators, writing a plan again is cheaper than keeping its rows.
inline constexpr size_t kLargestRepeatedPlan = 16;
/// Up to this many repetitions, joins that the planner can reorder are better than a counter.
inline constexpr uint64_t kLongestUnrolling = 4;

/// Columns and their values, for ir::select.
using Selection = std::vector<std::pair<Var, Expr>>;
using TripleColumns = std::array<Var, 3>;
using PlanFunction = std::function<Plan(const Plan&)>;

Expr stringConstant(std::string_view content);
/// The concatenation of terms and paths.
Expr pathOf(std::vector<Expr> parts);

/// Each of `names` as itself.
Selection unchanged(const std::vector<Var>& names);
/// `plan` with new values in some of its columns, or in new ones.
Plan updated(const Plan& plan, const Selection& changes);
Plan without(const Plan& plan, const Var& column);

/// Like ir::share, but a small plan is simply repeated, where the optimiser can see through it.
Plan reuse(const Plan& value, const PlanFunction& body);

/// Adds to `definitions` a Let of these `columns` of `value`, and returns a plan that reads them.
Plan define(const std::string& hint, const Plan& value, const std::vector<Var>& columns,
            std::vector<PlanFunction>& definitions);
/// `body` inside all `definitions`, of which the first is the outermost.
Plan enclosed(const std::vector<PlanFunction>& definitions, Plan body);

/// One row for each value of the other columns: that with the least path in `path`.
Plan withLeastPath(const Plan& rows, const Var& path);

/// The distinct rows that a number of `step`s within `bounds` make of `seed`. `step` must treat
/// each row on its own, and pass on the columns that it does not know.
///
/// With `leastPath`, rows that differ only in that column count as one, which has the least path
/// among those of the fewest steps.
Plan repeat(const Plan& seed, const PlanFunction& step, Bounds bounds,
            const std::optional<Var>& leastPath = std::nullopt);

/// The distinct pairs (`from`, `to`) joined by a number of `edges` within `bounds`, which must not
/// admit zero. Other columns of `edges` are the same all along the way.
Plan walks(const Plan& edges, const Var& from, const Var& to, Bounds bounds);

}  // namespace trivium::frontend

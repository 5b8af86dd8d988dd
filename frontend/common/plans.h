#pragma once

// Pieces of IR that more than one language lowers to.

#include <functional>
#include <vector>

#include "frontend/common/bounds.h"
#include "ir/build.h"

namespace trivium::frontend {

using ir::Expr;
using ir::Operand;
using ir::Plan;
using ir::Var;

/// Columns and their values, for ir::select.
using Selection = std::vector<std::pair<Var, Expr>>;
using PlanFunction = std::function<Plan(const Plan&)>;

Expr sameTerm(Expr a, Expr b);
Expr negation(Expr condition);
Expr isBound(const Var& name);
/// The disjunction, without an Or around a single condition.
Expr anyOf(std::vector<Expr> conditions);
Expr stringConstant(std::string_view content);

/// `operand` must be a column or a term.
Expr valueOf(const Operand& operand);
/// The columns among `operands`, once each.
std::vector<Var> columnsAmong(const std::vector<Operand>& operands);
/// Each of `names` as itself.
Selection unchanged(const std::vector<Var>& names);
/// A row for each of `terms`.
Plan valuesOf(const Var& column, const std::vector<Term>& terms);

/// The rows that have (Semi) or lack (Anti) a partner in `other`.
Plan matching(ir::ApplyKind kind, Plan rows, const Plan& other);

/// Like ir::share, but a small plan is simply repeated, where the optimiser can see through it.
Plan reuse(const Plan& value, const PlanFunction& body);

/// `counter` plus one, but never more than `ceiling`.
Expr countUpTo(const Var& counter, uint64_t ceiling);

/// The distinct pairs (`from`, `to`) joined by a number of `edges` within `bounds`, which must not
/// admit zero. Other columns of `edges` are the same all along the way.
Plan walks(const Plan& edges, const Var& from, const Var& to, Bounds bounds);

}  // namespace trivium::frontend

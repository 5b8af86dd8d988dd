#pragma once

// Makes plans. These functions leave out operators that would do nothing, and treat a column that
// their input lacks as unbound. For other operators, write Plan(Aggregate{...}).

#include <functional>
#include <map>
#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

/// One row of no columns, which changes no join.
Plan unit();
/// No rows, with the columns of `schema`.
Plan nothing(const Schema& schema = {});
bool isUnit(const Plan& plan);
bool isNothing(const Plan& plan);

/// `operand` must be a column or a term.
Expr valueOf(const Operand& operand);
/// The columns among `operands`, once each.
std::vector<Var> columnsAmong(const std::vector<Operand>& operands);

/// A row for each of `terms`.
Plan valuesOf(const Var& column, const std::vector<Term>& terms);
Plan read(Relation relation, const std::vector<Var>& columns);
Plan join(const std::vector<Plan>& inputs);
Plan unionOf(const std::vector<Plan>& inputs);
Plan filter(Plan input, const Expr& condition);
Plan extend(Plan input, Var name, const Expr& value);
Plan project(Plan input, const std::vector<Var>& columns);
Plan distinct(Plan input);

/// A Scan or a Read that ignores the positions of all but the `kept` columns, unless they repeat.
Plan ignoringAllBut(const Plan& leaf, const VarSet& kept);

/// The same rows under other column names. Two columns must not end up with one name.
Plan rename(const Plan& plan, const std::map<Var, Var>& names);
/// The input of a projection, with fresh names for the columns that it hides.
Plan withHiddenColumnsApart(const Project& op);
/// Exactly the given columns, each computed from the input's, whose names they may reuse.
Plan select(const Plan& input, const std::vector<std::pair<Var, Expr>>& columns);
/// The rows of `plan` as a Read with these operands sees them, `columns` being its positions.
Plan instantiate(const Plan& plan, const std::vector<Var>& columns,
                 const std::vector<Operand>& operands);

/// `body` is given a plan that reads the current row, under the input's column names.
Plan apply(ApplyKind kind, Plan input, const std::function<Plan(const Plan& row)>& body,
           Var mark = {});
/// The rows that have (Semi) or lack (Anti) a partner in `other`.
Plan matching(ApplyKind kind, Plan rows, const Plan& other);
/// Each row of `left` with each of its partners in `right`, or as it is if it has none.
Plan leftJoin(Plan left, const Plan& right);

std::vector<CellType> cellTypesOf(const Plan& value, const std::vector<Var>& columns);
/// A relation with a fresh name, whose cells fit `columns` of `value`.
Relation relationFor(const std::string& hint, const Plan& value, const std::vector<Var>& columns);
/// `body` is given a plan with the rows and columns of `value`, to use as often as it likes.
Plan share(const Plan& value, const std::function<Plan(const Plan& shared)>& body);

/// The distinct rows that `seed` and repeated `step`s give, with the columns of `seed`. `step` is
/// given a plan that reads the rows so far, and returns those columns too.
Plan fixpoint(const Plan& seed, const std::function<Plan(const Plan& soFar)>& step,
              const std::optional<RoundLimit>& maxRounds = std::nullopt);
/// The same for rows that count as one if they differ only in `path`. See Member::keyed.
Plan keyedFixpoint(const Plan& seed, const std::function<Plan(const Plan& soFar)>& step,
                   std::optional<uint64_t> maxRounds, const Var& path);
/// The distinct pairs (`from`, `to`) joined by one or more `edges`. Other columns of `edges`, such
/// as a graph's name, are the same all along the way.
Plan closure(const Plan& edges, const Var& from, const Var& to);

}  // namespace trivium::ir

#include "frontend/common/plans.h"

#include <algorithm>
#include <ranges>

namespace trivium::frontend {
namespace {

Plan oneEdgeFurther(const Plan& soFar, const Plan& edges, const Var& from, const Var& to) {
  const Var via = ir::freshName("via");
  return ir::project(ir::join({ir::rename(soFar, {{to, via}}), ir::rename(edges, {{from, via}})}),
                     soFar.schema().names());
}

/// `counter` plus one, but never more than `ceiling`.
Expr countUpTo(const Var& counter, uint64_t ceiling) {
  const Expr count = ir::column(counter);
  return ir::call(Function::If, {sameTerm(count, ir::integer(ceiling)), count,
                                 ir::call(Function::Successor, {count})});
}

Plan keyedFixpoint(const Plan& seed, const PlanFunction& step, std::optional<uint64_t> maxRounds,
                   const Var& path) {
  std::vector<Var> columns = without(seed, path).schema().names();
  columns.push_back(path);
  ir::Relation relation = ir::relationFor("least", seed, columns);
  for (ir::CellType& cell : relation.cells) {
    if (cell.type == Type::Value) cell.type = Type::Term;
  }
  const Plan soFar = ir::read(relation, columns);
  const ir::Member member{relation, columns, seed, ir::project(step(soFar), columns), true};
  return Plan(ir::Fixpoint{{member}, maxRounds, soFar});
}

}  // namespace

Expr sameTerm(Expr a, Expr b) { return ir::call(Function::SameTerm, {std::move(a), std::move(b)}); }

Expr negation(Expr condition) { return ir::call(Function::Not, {std::move(condition)}); }

Expr isBound(const Var& name) { return ir::call(Function::Bound, {ir::column(name)}); }

Expr anyOf(std::vector<Expr> conditions) {
  return conditions.size() == 1 ? conditions.front()
                                : ir::call(Function::Or, std::move(conditions));
}

Expr stringConstant(std::string_view content) { return ir::constant(Term::string(content)); }

Expr pathOf(std::vector<Expr> parts) { return ir::call(Function::MakePath, std::move(parts)); }

Expr valueOf(const Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term ? ir::constant(*term) : ir::column(std::get<Var>(operand));
}

std::vector<Var> columnsAmong(const std::vector<Operand>& operands) {
  std::vector<Var> columns;
  for (const Operand& operand : operands) {
    const auto* name = std::get_if<Var>(&operand);
    if (name && std::count(columns.begin(), columns.end(), *name) == 0) columns.push_back(*name);
  }
  return columns;
}

Selection unchanged(const std::vector<Var>& names) {
  Selection columns;
  for (const Var& name : names) columns.emplace_back(name, ir::column(name));
  return columns;
}

Plan updated(const Plan& plan, const Selection& changes) {
  Selection columns = unchanged(plan.schema().names());
  for (const auto& change : changes) {
    const auto old = std::ranges::find(columns, change.first, &Selection::value_type::first);
    if (old == columns.end()) {
      columns.push_back(change);
    } else {
      *old = change;
    }
  }
  return ir::select(plan, columns);
}

Plan without(const Plan& plan, const Var& column) {
  std::vector<Var> others = plan.schema().names();
  std::erase(others, column);
  return ir::project(plan, others);
}

Plan valuesOf(const Var& column, const std::vector<Term>& terms) {
  ir::Values values{.columns = {column}};
  for (const Term& term : terms) values.rows.push_back({term});
  return Plan(std::move(values));
}

Plan matching(ir::ApplyKind kind, Plan rows, const Plan& other) {
  return ir::apply(kind, std::move(rows), [&](const Plan& row) { return ir::join({row, other}); });
}

Plan reuse(const Plan& value, const PlanFunction& body) {
  return value.size() <= kLargestRepeatedPlan ? body(value) : ir::share(value, body);
}

Plan define(const std::string& hint, const Plan& value, const std::vector<Var>& columns,
            std::vector<PlanFunction>& definitions) {
  const ir::Relation relation = ir::relationFor(hint, value, columns);
  definitions.emplace_back([=, rows = ir::project(value, columns)](const Plan& body) {
    return Plan(ir::Let{relation.name, columns, rows, body});
  });
  return ir::read(relation, columns);
}

Plan enclosed(const std::vector<PlanFunction>& definitions, Plan body) {
  for (const PlanFunction& enclose : std::views::reverse(definitions)) body = enclose(body);
  return body;
}

Plan withLeastPath(const Plan& rows, const Var& path) {
  const Var least = ir::freshName("least");
  const ir::Aggregate best{
      rows, without(rows, path).schema().names(), {{least, Reducer::Min, path}}};
  return ir::rename(Plan(best), {{least, path}});
}

Plan repeat(const Plan& seed, const PlanFunction& step, Bounds bounds,
            const std::optional<Var>& leastPath) {
  if (bounds.most == 0) return leastPath ? withLeastPath(seed, *leastPath) : ir::distinct(seed);
  if (bounds.least == 0) {
    return leastPath ? keyedFixpoint(seed, step, bounds.most, *leastPath)
                     : ir::fixpoint(seed, step, bounds.most);
  }
  // A row that comes too early may come again in time, so the count is part of it until then.
  const Var count = ir::freshName("count");
  const auto countedStep = [&](const Plan& soFar) {
    return updated(step(soFar), {{count, countUpTo(count, bounds.least)}});
  };
  const Plan counted =
      repeat(ir::extend(seed, count, ir::integer(0)), countedStep, {0, bounds.most}, leastPath);
  return without(ir::filter(counted, sameTerm(ir::column(count), ir::integer(bounds.least))),
                 count);
}

Plan walks(const Plan& edges, const Var& from, const Var& to, Bounds bounds) {
  if (bounds.least == 1 && !bounds.most) return ir::closure(edges, from, to);
  if (bounds.most == 1) return ir::distinct(edges);
  return reuse(edges, [&](const Plan& edge) {
    const auto step = [&](const Plan& soFar) { return oneEdgeFurther(soFar, edge, from, to); };
    const uint64_t unrolled = bounds.least <= kLongestUnrolling ? bounds.least : 1;
    Plan pairs = edge;
    for (uint64_t length = 1; length < unrolled; ++length) pairs = step(ir::distinct(pairs));
    return repeat(pairs, step, bounds.after(unrolled));
  });
}

}  // namespace trivium::frontend

#include "frontend/common/plans.h"

#include <algorithm>

namespace trivium::frontend {
namespace {

constexpr size_t kLargestRepeatedPlan = 16;
constexpr uint64_t kLongestUnrolledWalk = 4;

Plan oneEdgeFurther(const Plan& soFar, const Plan& edges, const Var& from, const Var& to) {
  const Var via = ir::freshName("via");
  return ir::project(ir::join({ir::rename(soFar, {{to, via}}), ir::rename(edges, {{from, via}})}),
                     soFar.schema().names());
}

Plan walksOfLength(const Plan& edges, const Var& from, const Var& to, uint64_t length) {
  if (length <= kLongestUnrolledWalk) {
    Plan pairs = ir::distinct(edges);
    for (uint64_t i = 1; i < length; ++i) {
      pairs = ir::distinct(oneEdgeFurther(pairs, edges, from, to));
    }
    return pairs;
  }
  const Var count = ir::freshName("count");
  const auto step = [&](const Plan& soFar) {
    Selection next = unchanged(edges.schema().names());
    next.emplace_back(count, ir::call(Function::Successor, {ir::column(count)}));
    return ir::select(oneEdgeFurther(soFar, edges, from, to), next);
  };
  const Plan counted = ir::fixpoint(ir::extend(edges, count, ir::integer(1)), step, length - 1);
  return ir::project(ir::filter(counted, sameTerm(ir::column(count), ir::integer(length))),
                     edges.schema().names());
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

Expr countUpTo(const Var& counter, uint64_t ceiling) {
  const Expr count = ir::column(counter);
  return ir::call(Function::If, {sameTerm(count, ir::integer(ceiling)), count,
                                 ir::call(Function::Successor, {count})});
}

Plan walks(const Plan& edges, const Var& from, const Var& to, Bounds bounds) {
  if (bounds.least == 1 && !bounds.most) return ir::closure(edges, from, to);
  if (bounds.most == 1) return ir::distinct(edges);
  return reuse(edges, [&](const Plan& edge) {
    Plan shortest = walksOfLength(edge, from, to, bounds.least);
    if (bounds.most == bounds.least) return shortest;
    return ir::fixpoint(
        shortest, [&](const Plan& soFar) { return oneEdgeFurther(soFar, edge, from, to); },
        bounds.after(bounds.least).most);
  });
}

}  // namespace trivium::frontend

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

}  // namespace

Expr stringConstant(std::string_view content) { return ir::constant(Term::string(content)); }

Expr pathOf(std::vector<Expr> parts) { return ir::call(Function::MakePath, std::move(parts)); }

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
    return leastPath ? ir::keyedFixpoint(seed, step, bounds.most, *leastPath)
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

#include "frontend/rdfpath/follower.h"

#include <map>

#include "frontend/rdfpath/conditions.h"
#include "frontend/rdfpath/hops.h"
#include "support/overloaded.h"

namespace trivium::frontend::rdfpath {
namespace {

Plan fixpointThatDerivesOnce(const Plan& seed, const PlanFunction& step) {
  ir::Fixpoint loop = *ir::fixpoint(seed, step).getIf<ir::Fixpoint>();
  loop.derivesOnce = true;
  return Plan(std::move(loop));
}

}  // namespace

Plan Follower::follow(const Plan& rows, const Path& path) const {
  Plan extended = std::visit(
      Overloaded{[&](const Edge&) { return followHop(rows, path); },
                 [&](const Test& tested) {
                   return keepWhere(rows, kLast, *tested.condition, tracing_.limit);
                 },
                 [&](const Sequence& all) {
                   Plan soFar = rows;
                   for (const Path& step : all.steps) soFar = follow(soFar, step);
                   return soFar;
                 },
                 [&](const Branches& any) {
                   return isHop(path) ? followHop(rows, path) : followBranches(rows, any);
                 },
                 [&](const OptionalPart& optional) {
                   return ir::apply(ir::ApplyKind::Optional, rows, following(optional.path));
                 },
                 [&](const Repetition& repeated) { return followRepetition(rows, repeated); }},
      path.node().form);
  tracing_.limit.check(extended);
  return extended;
}

PlanFunction Follower::following(const Path& path) const {
  return [this, &path](const Plan& rows) { return follow(rows, path); };
}

Plan Follower::followHop(const Plan& rows, const Path& hop) const {
  const auto [triples, appended] = lowerHop(hop, kLast, tracing_.limit);
  std::vector<Operand> stretch = appended;
  stretch.insert(stretch.begin(), kLast);
  Plan joined = ir::filter(ir::join({rows, triples}), sharesNoPair(tracing_.prefix, stretch));
  std::map<Var, Expr> changes = {{kLast, valueOf(appended.back())}};
  if (tracing_.keepsSecond && !rows.schema().binds(kSecond)) {
    changes.emplace(kSecond,
                    ir::call(Function::Coalesce, {ir::column(kSecond), valueOf(appended.front())}));
  }
  if (tracing_.method != Method::Reach) {
    std::vector<Expr> parts = {ir::column(kPath)};
    for (const Operand& term : appended) parts.push_back(valueOf(term));
    if (tracing_.method == Method::Enumerate) {
      joined = ir::filter(joined, ir::call(Function::PathCanGrow, parts));
    }
    changes.emplace(kPath, pathOf(std::move(parts)));
  }
  Selection columns = unchanged(rows.schema().names());
  for (auto& [name, value] : columns) {
    if (changes.contains(name)) value = changes.at(name);
  }
  return ir::select(joined, columns);
}

Plan Follower::followBranches(const Plan& rows, const Branches& any) const {
  const auto fork = [&](const Plan& input) {
    std::vector<Plan> parts;
    parts.reserve(any.paths.size());
    for (const Path& branch : any.paths) parts.push_back(follow(input, branch));
    return ir::unionOf(parts);
  };
  if (rows.size() == 1) return fork(rows);
  // Row by row, so that the paths so far are neither stored nor found once per branch.
  const Var taken = ir::freshName("taken");
  const Plan tried = ir::apply(ir::ApplyKind::Optional, rows, [&](const Plan& row) {
    return ir::extend(fork(row), taken, ir::constant(Term::boolean(true)));
  });
  return without(ir::filter(tried, isBound(taken)), taken);
}

Plan Follower::followRepetition(Plan rows, const Repetition& repeated) const {
  const auto& [body, bounds] = repeated;
  // Copies of a body that repeats something itself would multiply with each level.
  const bool unrolls = bounds.least <= kLongestUnrolling && !body.shape().hasRepetition;
  const uint64_t unrolled = unrolls ? bounds.least : 0;
  for (uint64_t i = 0; i < unrolled; ++i) {
    rows = follow(tracing_.method == Method::Reach ? ir::distinct(rows) : rows, body);
  }
  const Bounds rest = bounds.after(unrolled);
  if (rest.most == 0) return rows;
  if (tracing_.method == Method::ReachByLeastPaths) return searchLeastPaths(rows, body, rest);
  if (tracing_.method == Method::Enumerate && derivesOnce_) return enumerateOnce(rows, body, rest);
  return repeat(rows, following(body), rest);
}

/// Counts in a column rather than in rounds, which leaves the search free to go depth first.
Plan Follower::enumerateOnce(const Plan& rows, const Path& body, Bounds bounds) const {
  if (bounds.least == 0 && !bounds.most) return fixpointThatDerivesOnce(rows, following(body));
  const Var counter = ir::freshName("count");
  const Expr count = ir::column(counter);
  Plan counted =
      fixpointThatDerivesOnce(ir::extend(rows, counter, ir::integer(0)), [&](Plan soFar) {
        if (bounds.most)
          soFar = ir::filter(soFar, negation(sameTerm(count, ir::integer(*bounds.most))));
        return updated(follow(soFar, body), {{counter, ir::call(Function::Successor, {count})}});
      });
  if (bounds.least > 0) {
    counted =
        ir::filter(counted, ir::call(Function::LessOrEqual, {ir::integer(bounds.least), count}));
  }
  return without(counted, counter);
}

/// The fewest rounds give the fewest terms only among paths that were equally long at the start.
/// Where they were not, each term at which they start gets a search of its own.
Plan Follower::searchLeastPaths(const Plan& rows, const Path& body, Bounds bounds) const {
  if (!lengthsVary_) return repeat(rows, following(body), bounds, kPath);
  const Var entry = ir::freshName("entry");
  return without(repeat(ir::extend(rows, entry, ir::column(kLast)), following(body), bounds, kPath),
                 entry);
}

}  // namespace trivium::frontend::rdfpath

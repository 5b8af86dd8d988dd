// In `?a a :City ; :road+ ?b` under DISTINCT ?b, a search from each city would find the same places
// again and again. If their country is shown too, one search for each country is enough.

#include "plan/joins/shared_searches.h"

#include <algorithm>
#include <utility>

#include "ir/analysis/conjunction.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The terms at which searches start.
struct Starts {
  Plan rows;
  Var near;
  /// The other columns of `rows`. Starts share a search if they agree on these.
  std::vector<Var> kept;

  std::vector<Var> keptAnd(const Var& last) const {
    std::vector<Var> columns = kept;
    columns.push_back(last);
    return columns;
  }
};

/// The kept columns, and what a fixpoint of two columns has at its other end for any such start.
std::optional<Plan> searchedFrom(Properties& properties, const Plan& pairs, const Starts& starts) {
  const auto* op = pairs.getIf<Fixpoint>();
  const Read* body = op ? soleRead(*op) : nullptr;
  if (!body || body->operands.size() != 2 || pairs.schema().size() != 2 || op->maxRounds ||
      op->members.front().keyed || !properties.linearForm(pairs))
    return std::nullopt;
  const std::optional<Edges>& edges = properties.edges(pairs);
  if (!edges || edges->origins.size() != 1 || edges->moving.size() != 1) return std::nullopt;
  if (body->operands[edges->origins.front()] != Operand(starts.near)) {
    const Reversal* reversal = properties.reversalFor(pairs, {starts.near});
    return reversal && reversal->isClosure ? searchedFrom(properties, reversal->plan, starts)
                                           : std::nullopt;
  }
  const std::vector<Var>& columns = op->members.front().columns;
  const Var& moving = columns[edges->moving.front()];
  std::map<Var, Var> inside = {{starts.near, columns[edges->origins.front()]}};
  std::map<Var, Var> outside = {{moving, std::get<Var>(body->operands[edges->moving.front()])}};
  std::vector<Var> found;
  for (const Var& name : starts.kept) {
    inside.emplace(name, found.emplace_back(freshName(name)));
    outside.emplace(found.back(), name);
  }
  found.push_back(moving);
  const Plan seed =
      join({rename(starts.rows, inside), project(properties.linearForm(pairs)->seed, columns)});
  const Plan reached = fixpoint(project(seed, found), [&](const Plan& soFar) {
    std::vector<Plan> steps;
    steps.reserve(edges->branches.size());
    for (const Plan& branch : edges->branches) {
      steps.push_back(
          project(join({rename(soFar, {{moving, edges->sources.front()}}), branch}), found));
    }
    return unionOf(steps);
  });
  return rename(reached, outside);
}

/// Whether all terms of a fixpoint's seed are among the `nodes` of a graph. So is then each term
/// that a search starts at and comes back to.
bool startsAtNodes(const Plan& closure, const Scan& nodes) {
  const auto* op = closure.getIf<Fixpoint>();
  if (!op) return false;
  const Member& member = op->members.front();
  return std::ranges::all_of(branchesOf(member.seed), [&](const Plan& branch) {
    return std::ranges::all_of(member.columns, [&](const Var& name) {
      return std::ranges::any_of(scansBehind(branch, name), [&](const Scan& scan) {
        return scan.graph == nodes.graph &&
               (scan.subject == Operand(name) || scan.object == Operand(name));
      });
    });
  });
}

/// Likewise for a path of zero or more edges: each node paired with itself, and the pairs of
/// different terms in a closure.
std::optional<Plan> searchedOrSame(Properties& properties, const Plan& star, const Starts& starts) {
  const std::vector<Plan> branches = branchesOf(star);
  const auto* same = branches.size() == 2 ? branches[0].getIf<Extend>() : nullptr;
  const Var* node = same ? same->value.getIf<Var>() : nullptr;
  if (!node || star.schema().size() != 2 || same->input.schema().size() != 1) return std::nullopt;
  const Var& near = starts.near;
  const Var& far = near == *node ? same->column : *node;
  const Plan own = rename(same->input, {{*node, near}});

  const auto* moves = branches[1].getIf<Filter>();
  const auto differ = [](const Var& a, const Var& b) {
    return negation(sameTerm(column(a), column(b)));
  };
  if (!moves || (moves->condition != differ(near, far) && moves->condition != differ(far, near)) ||
      !listsNodes(same->input) || !startsAtNodes(moves->input, *listsNodes(same->input)))
    return std::nullopt;
  const std::optional<Plan> longer = searchedFrom(properties, moves->input, starts);
  if (!longer) return std::nullopt;
  return unionOf({rename(join({starts.rows, own}), {{near, far}}), *longer});
}

/// A join under its conditions, and under its semi and anti joins.
struct TestedJoin : Conjunction {
  std::vector<Apply> tests;

  /// Adds the set of rows of `plan`. What stands between it and a fixpoint is taken apart.
  void add(const Plan& plan, Properties& properties, bool isJoined) {
    if (properties.fixpointsIn(plan) == 0) return inputs.push_back(plan);
    // Another input might bind what is unbound here.
    const auto canRise = [&](const auto& names) {
      return !isJoined ||
             std::ranges::all_of(names, [&](const Var& name) { return plan.schema().binds(name); });
    };
    const auto* filtered = plan.getIf<Filter>();
    const auto* applied = plan.getIf<Apply>();
    const bool isTest =
        applied && (applied->kind == ApplyKind::Semi || applied->kind == ApplyKind::Anti);
    if (const auto* joined = plan.getIf<Join>()) {
      for (const Plan& input : joined->inputs) add(input, properties, true);
    } else if (const auto* unique = plan.getIf<Distinct>()) {
      add(unique->input, properties, isJoined);
    } else if (const auto* projected = plan.getIf<Project>()) {
      add(withHiddenColumnsApart(*projected), properties, isJoined);
    } else if (filtered && canRise(columnsOf(filtered->condition))) {
      std::ranges::move(conjunctsOf(filtered->condition), std::back_inserter(conditions));
      add(filtered->input, properties, isJoined);
    } else if (isTest && canRise(applied->passed)) {
      tests.push_back(*applied);
      add(applied->input, properties, isJoined);
    } else {
      inputs.push_back(plan);
    }
  }

  Plan rows() const {
    Plan passing = plan();
    for (Apply test : tests) {
      test.input = passing;
      passing = Plan(std::move(test));
    }
    return passing;
  }
};

/// Takes out the inputs, conditions and tests that only pick the terms of `near` for `pairs`.
std::optional<Starts> takeStarts(TestedJoin& rest, const Plan& pairs, const Var& near,
                                 VarSet readAbove) {
  rest.inputs.insert(rest.inputs.begin(), Plan(Values{{near}}));
  TestedJoin picking{{takeComponent(rest.inputs)}};
  picking.inputs.erase(picking.inputs.begin());
  const Schema own = join(picking.inputs).schema();
  const auto isOwn = [&](const auto& columns) {
    if (std::ranges::all_of(columns, [&](const Var& name) { return own.has(name); })) return true;
    readAbove.insert(columns.begin(), columns.end());
    return false;
  };
  for (const Expr& condition : std::exchange(rest.conditions, {}))
    (isOwn(columnsOf(condition)) ? picking : rest).conditions.push_back(condition);
  for (const Apply& test : std::exchange(rest.tests, {}))
    (isOwn(test.passed) ? picking : rest).tests.push_back(test);
  if (own.typeOf(near) != CellType{} || readAbove.contains(near)) return std::nullopt;

  Starts starts{picking.rows(), near};
  for (const auto& [name, cell] : own) {
    if (name != near && pairs.schema().has(name)) return std::nullopt;
    if (!readAbove.contains(name)) continue;
    if (cell != CellType{}) return std::nullopt;
    starts.kept.push_back(name);
  }
  starts.rows = project(starts.rows, starts.keptAnd(near));
  return starts;
}

/// Whether many starts share each search, and only searches run that are asked for.
bool areShared(Chooser& chooser, const Starts& starts, bool isEndJoined, const Request& request) {
  const auto isGiven = [&](const Var& name) { return request.given.contains(name); };
  if (!request.standsAlone() && std::ranges::none_of(starts.kept, isGiven)) return false;
  if (starts.kept.empty() || chooser.options.reduction == Reduce::On) return true;
  // The join may do better to begin at the other end, from which a closure is cheaper to search.
  if (isEndJoined && chooser.properties.fixpointsIn(starts.rows) == 0) return false;
  return chooser.size(starts.rows).rowsPer({starts.kept.begin(), starts.kept.end()}) >=
         chooser.costs.ratios.rowsPerKey;
}

std::optional<Plan> withSearchesSharedAt(Chooser& chooser, TestedJoin rest, size_t at,
                                         const Var& near, const Schema& shown,
                                         const Request& request) {
  const Plan pairs = rest.inputs[at];
  rest.inputs.erase(rest.inputs.begin() + static_cast<ptrdiff_t>(at));
  const std::optional<Starts> starts = takeStarts(rest, pairs, near, shown.nameSet());
  const bool isEndJoined = join(rest.inputs).schema().overlaps(pairs.schema());
  if (!starts || !areShared(chooser, *starts, isEndJoined, request)) return std::nullopt;
  const auto search = pairs.getIf<Union>() ? searchedOrSame : searchedFrom;
  const std::optional<Plan> reached = search(chooser.properties, pairs, *starts);
  if (!reached) return std::nullopt;
  rest.inputs.push_back(*reached);
  return project(rest.rows(), shown.names());
}

}  // namespace

std::optional<Plan> withSharedSearch(Chooser& chooser, const Plan& plan, const Request& request) {
  Properties& properties = chooser.properties;
  if (request.site.duplicatesMatter || properties.fixpointsIn(plan) == 0 ||
      plan.size() > chooser.costs.effort.reshapedPlan ||
      chooser.sharedSearches >= chooser.costs.effort.sharedSearches ||
      !plan.freeRelations().empty() || properties.mayVary(plan) || plan.makesCalls() ||
      properties.mustStream(plan))
    return std::nullopt;
  TestedJoin whole;
  whole.add(plan.getIf<Project>()->input, properties, false);
  const auto costOf = [&](const Plan& rows) {
    return chooser.model.costOfCalls(rows, request.given, request.site.calls);
  };
  std::optional<Plan> best;
  for (size_t at = 0; whole.inputs.size() > 1 && at < whole.inputs.size(); ++at) {
    const Plan& pairs = whole.inputs[at];
    if (pairs.schema().size() != 2 || properties.fixpointsIn(pairs) == 0) continue;
    for (const auto& [name, cell] : pairs.schema()) {
      if (cell != CellType{} || plan.schema().has(name)) continue;
      const std::optional<Plan> shared =
          withSearchesSharedAt(chooser, whole, at, name, plan.schema(), request);
      const bool isForced = !best && chooser.options.reduction == Reduce::On;
      if (shared && (isForced || costOf(*shared) < costOf(best.value_or(plan)))) best = shared;
    }
  }
  chooser.sharedSearches += best ? 1 : 0;
  return best;
}

}  // namespace trivium::plan

// In `?a a :City ; :road+ ?b` under DISTINCT ?b, a search from each city would find the same places
// again and again.

#include "plan/joins/shared_searches.h"

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// What a fixpoint of two columns has at its other end for any of the terms in `starts`.
std::optional<Plan> searchedFrom(Properties& properties, const Plan& pairs, const Plan& starts) {
  const Var& near = starts.schema().begin()->name;
  const auto* op = pairs.getIf<Fixpoint>();
  const Read* body = op ? soleRead(*op) : nullptr;
  if (!body || body->operands.size() != 2 || pairs.schema().size() != 2 || op->maxRounds ||
      op->members.front().keyed || !properties.linearForm(pairs))
    return std::nullopt;
  const std::optional<Edges>& edges = properties.edges(pairs);
  if (!edges || edges->origins.size() != 1 || edges->moving.size() != 1) return std::nullopt;
  if (body->operands[edges->origins.front()] != Operand(near)) {
    const Reversal* reversal = properties.reversalFor(pairs, {near});
    return reversal && reversal->isClosure ? searchedFrom(properties, reversal->plan, starts)
                                           : std::nullopt;
  }
  const std::vector<Var>& columns = op->members.front().columns;
  const Var& moving = columns[edges->moving.front()];
  const Plan seed = join({rename(starts, {{near, columns[edges->origins.front()]}}),
                          project(properties.linearForm(pairs)->seed, columns)});
  const Plan reached = fixpoint(project(seed, {moving}), [&](const Plan& soFar) {
    std::vector<Plan> steps;
    steps.reserve(edges->branches.size());
    for (const Plan& branch : edges->branches) {
      steps.push_back(
          project(join({rename(soFar, {{moving, edges->sources.front()}}), branch}), {moving}));
    }
    return unionOf(steps);
  });
  return rename(reached, {{moving, std::get<Var>(body->operands[edges->moving.front()])}});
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
std::optional<Plan> searchedOrSame(Properties& properties, const Plan& star, const Plan& starts) {
  const std::vector<Plan> branches = branchesOf(star);
  const auto* same = branches.size() == 2 ? branches[0].getIf<Extend>() : nullptr;
  const Var* node = same ? same->value.getIf<Var>() : nullptr;
  if (!node || star.schema().size() != 2 || same->input.schema().size() != 1) return std::nullopt;
  const Var& near = starts.schema().begin()->name;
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
  return unionOf({rename(join({starts, own}), {{near, far}}), *longer});
}

/// A join under its conditions, of which only some columns are read.
struct HiddenJoin {
  std::vector<Plan> inputs;
  std::vector<Expr> conditions;
  VarSet shown;
};

/// Takes out the inputs and conditions that only pick the terms of `near` for `pairs`.
std::optional<Plan> takeStarts(HiddenJoin& rest, const Plan& pairs, const Var& near) {
  rest.inputs.insert(rest.inputs.begin(), Plan(Values{{near}}));
  std::vector<Plan> linked = takeComponent(rest.inputs);
  linked.erase(linked.begin());
  const Plan picking = join(linked);
  const auto isPicking = [&](const Var& name) { return picking.schema().has(name); };
  const auto isReadElsewhere = [&](const Column& each) {
    return rest.shown.contains(each.name) || (each.name != near && pairs.schema().has(each.name));
  };
  if (picking.schema().typeOf(near) != CellType{} ||
      std::ranges::any_of(picking.schema(), isReadElsewhere))
    return std::nullopt;
  std::vector<Expr> own;
  for (const Expr& condition : std::exchange(rest.conditions, {})) {
    const VarSet columns = columnsOf(condition);
    const bool isOwn = std::ranges::any_of(columns, isPicking);
    if (isOwn && !std::ranges::all_of(columns, isPicking)) return std::nullopt;
    (isOwn ? own : rest.conditions).push_back(condition);
  }
  return project(filter(picking, allOf(own)), {near});
}

std::optional<Plan> withOneSearchAt(Chooser& chooser, HiddenJoin rest, size_t at, const Var& near) {
  const Plan pairs = rest.inputs[at];
  rest.inputs.erase(rest.inputs.begin() + static_cast<ptrdiff_t>(at));
  const std::optional<Plan> starts = takeStarts(rest, pairs, near);
  if (!starts) return std::nullopt;
  const auto search = pairs.getIf<Union>() ? searchedOrSame : searchedFrom;
  const std::optional<Plan> reached = search(chooser.properties, pairs, *starts);
  if (!reached) return std::nullopt;
  rest.inputs.push_back(*reached);
  return project(filter(join(rest.inputs), allOf(rest.conditions)),
                 {rest.shown.begin(), rest.shown.end()});
}

}  // namespace

std::optional<Plan> withSharedSearch(Chooser& chooser, const Plan& plan, const Request& request) {
  const Plan& input = plan.getIf<Project>()->input;
  const auto* filtered = input.getIf<Filter>();
  const auto* joined = (filtered ? filtered->input : input).getIf<Join>();
  Properties& properties = chooser.properties;
  if (!joined || request.site.duplicatesMatter || !request.standsAlone() ||
      properties.fixpointsIn(plan) == 0 || !plan.freeRelations().empty() ||
      properties.mayVary(plan) || plan.makesCalls() || properties.mustStream(plan))
    return std::nullopt;
  const double cost = chooser.model.cost(plan, {}) * request.site.calls;

  const HiddenJoin whole{joined->inputs,
                         filtered ? conjunctsOf(filtered->condition) : std::vector<Expr>(),
                         plan.schema().nameSet()};
  for (size_t at = 0; at < whole.inputs.size(); ++at) {
    const Plan& pairs = whole.inputs[at];
    if (pairs.schema().size() != 2 || properties.fixpointsIn(pairs) == 0) continue;
    for (const auto& [name, cell] : pairs.schema()) {
      if (cell != CellType{} || whole.shown.contains(name)) continue;
      std::optional<Plan> shared = withOneSearchAt(chooser, whole, at, name);
      if (shared && chooser.model.cost(*shared, {}) < cost) return shared;
    }
  }
  return std::nullopt;
}

}  // namespace trivium::plan

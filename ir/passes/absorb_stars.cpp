// A path of zero or more edges between two columns has a row for each node of the graph, which is
// costly to list and to test for. A neighbouring scan in a join shows that its terms are nodes.

#include <algorithm>

#include "ir/analysis/closure.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// The union of each node paired with itself, and the `longer` paths.
struct Star {
  std::array<Var, 2> ends;
  std::optional<Operand> graph;
  Plan longer;
};

std::optional<Star> starOf(const Plan& plan) {
  const std::vector<Plan> branches = branchesOf(plan);
  const auto* same =
      branches.size() == 2 && plan.schema().size() == 2 ? branches[0].getIf<Extend>() : nullptr;
  const Var* node = same ? same->value.getIf<Var>() : nullptr;
  const Scan* subjects = node ? listsNodes(same->input) : nullptr;
  if (!subjects) return std::nullopt;
  const std::optional<Operand>& graph = subjects->graph;
  const bool fits = (!graph || std::holds_alternative<Term>(*graph)) &&
                    plan.schema().binds(*node) && plan.schema().binds(same->column);
  return fits ? std::optional(Star{{*node, same->column}, graph, branches[1]}) : std::nullopt;
}

/// A star among the inputs of a join, and a scan that has one of its ends.
struct Neighbours {
  Star star;
  Plan scan;
  Var near, far;
  std::vector<Plan> others;
};

std::vector<Neighbours> neighboursIn(const Join& joined) {
  std::vector<Neighbours> found;
  for (size_t i = 0; i < joined.inputs.size(); ++i) {
    const std::optional<Star> star = starOf(joined.inputs[i]);
    for (size_t j = 0; star && j < joined.inputs.size(); ++j) {
      const auto* scan = joined.inputs[j].getIf<Scan>();
      for (size_t end = 0; scan && scan->graph == star->graph && end < 2; ++end) {
        const Var& near = star->ends[end];
        const Var& far = star->ends[1 - end];
        if ((scan->subject == Operand(near) || scan->object == Operand(near)) &&
            !joined.inputs[j].schema().has(far))
          found.push_back({*star, joined.inputs[j], near, far,
                           without(without(joined.inputs, std::max(i, j)), std::min(i, j))});
      }
    }
  }
  return found;
}

/// The star's edges from its near end to its far one, if its longer paths are their whole closure.
std::optional<Plan> edgesBetween(const Neighbours& pair) {
  const auto* moves = pair.star.longer.getIf<Filter>();
  const auto* closure = moves ? moves->input.getIf<Fixpoint>() : nullptr;
  const auto differ = [](const Var& a, const Var& b) {
    return negation(sameTerm(column(a), column(b)));
  };
  if (!closure || closure->maxRounds ||
      (moves->condition != differ(pair.near, pair.far) &&
       moves->condition != differ(pair.far, pair.near)))
    return std::nullopt;
  const std::optional<Reversal> reversal = reverse(*closure);
  const Member& member = closure->members.front();
  if (!reversal || !reversal->isClosure || member.columns.size() != 2) return std::nullopt;
  return instantiate(member.seed, member.columns, soleRead(*closure)->operands);
}

/// distinct (project (join S E*))  =>  the fixpoint of X = S ∪ X∘E, if nothing reads where they
/// meet.
std::optional<Plan> seedClosure(const Distinct& op) {
  const auto* projected = op.input.getIf<Project>();
  const auto* joined = projected ? projected->input.getIf<Join>() : nullptr;
  for (Neighbours& pair : joined ? neighboursIn(*joined) : std::vector<Neighbours>{}) {
    const auto readsNear = [&](const Plan& plan) { return plan.schema().has(pair.near); };
    const std::optional<Plan> edges = edgesBetween(pair);
    if (!edges || readsNear(op.input) || std::ranges::any_of(pair.others, readsNear)) continue;
    pair.others.push_back(fixpoint(
        rename(pair.scan, {{pair.near, pair.far}}),
        [&](const Plan& soFar) { return join({rename(soFar, {{pair.far, pair.near}}), *edges}); }));
    return distinct(project(join(pair.others), projected->columns));
  }
  return std::nullopt;
}

/// join S E*  =>  S ∪ (join S E⁺), with the smallest S.
std::optional<Plan> dropNodes(const Join& op, const Statistics& statistics) {
  std::vector<Neighbours> all = neighboursIn(op);
  if (all.empty()) return std::nullopt;
  Neighbours& pair = *std::ranges::min_element(all, {}, [&](const Neighbours& each) {
    return statistics.estimate(*each.scan.getIf<Scan>()).rows;
  });
  pair.others.push_back(unionOf(
      {extend(pair.scan, pair.far, column(pair.near)), join({pair.scan, pair.star.longer})}));
  return join(pair.others);
}

}  // namespace

Plan absorbStars(const Plan& plan, const PassContext& context) {
  return rewriteEach<Join>(rewriteEach<Distinct>(plan, seedClosure),
                           [&](const Join& op) { return dropNodes(op, context.statistics); });
}

}  // namespace trivium::ir

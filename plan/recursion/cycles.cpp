// If the rest of a join leads from the end of a closure back to its start, then its rows are those
// whose two ends lie in one component with a cycle.

#include <algorithm>

#include "ir/build.h"
#include "plan/recursion/witnesses.h"

namespace trivium::plan {

using namespace ir;

namespace {

bool leadsBack(Chooser& chooser, const Reaching& closure, const std::vector<Plan>& others) {
  const Operand& start = closure.operands[*closure.origin];
  std::vector<Operand> reached = {closure.operands[closure.moving]};
  for (size_t next = 0; next < reached.size(); ++next) {
    const Operand from = reached[next];
    if (from == start) return true;
    for (const Plan& input : others) {
      for (const Var& to : input.schema().names()) {
        if (std::ranges::count(reached, Operand(to)) == 0 &&
            closure.isFollowedBy(chooser, input, from, to))
          reached.emplace_back(to);
      }
    }
  }
  return false;
}

/// Replaces one closure of the alternative, which is one of `plan`.
bool condenseCycle(Chooser& chooser, Alternative& whole, const Plan& plan, const Request& request) {
  for (size_t at = 0; at < whole.inputs.size(); ++at) {
    const std::optional<Reaching> closure = reachingOf(chooser, whole.inputs[at]);
    if (!closure || !closure->origin) continue;
    std::vector<Plan> others = whole.inputs;
    others.erase(others.begin() + static_cast<ptrdiff_t>(at));
    if (!leadsBack(chooser, *closure, others) || !paysToCondense(chooser, *closure, plan, request))
      continue;

    const Relation components = witnessesOf(chooser, *closure, {}, 1, true);
    const Var component = freshName("component");
    const Operand& start = closure->operands[*closure->origin];
    const Operand& end = closure->operands[closure->moving];
    std::erase_if(others, [&](const Plan& input) { return closure->isUndoneBy(chooser, input); });
    others.emplace_back(Read{components, closure->carriedAnd({start, component})});
    if (end != start) others.emplace_back(Read{components, closure->carriedAnd({end, component})});
    whole.inputs = std::move(others);
    return true;
  }
  return false;
}

}  // namespace

std::optional<Plan> withCyclesCondensed(Chooser& chooser, const Plan& plan,
                                        const Request& request) {
  return withAlternativesChanged(chooser, plan, request, false, [&](Alternative& each) {
    return condenseCycle(chooser, each, plan, request);
  });
}

}  // namespace trivium::plan

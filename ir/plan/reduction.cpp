// Semi-join reduction. Nested loops waste their time on rows that a later input has no match for.
// Sweeping the inputs from the last to the first finds the terms with which the rest of the join
// goes on, so that the loops can skip all others as soon as they see them.

#include <algorithm>

#include "ir/build.h"
#include "ir/plan/planner.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The loops must be expected to take so many times as long as the sweep, and to outlast compiling
/// it.
constexpr double kLeastAdvantage = 4;
constexpr double kLeastWork = 5e6;

/// An input that later loops reach through one column, and the input that binds that first.
struct Link {
  size_t parent;
  Var column;
};

std::optional<Link> linkOf(const std::vector<Plan>& ordered, size_t step, const VarSet& given) {
  std::optional<Link> link;
  for (const Column& each : ordered[step].schema()) {
    size_t parent = 0;
    while (!ordered[parent].schema().has(each.name)) ++parent;
    if (given.contains(each.name) || (link && parent < step)) return std::nullopt;
    if (parent == step) continue;
    if (each.cell != CellType{} || ordered[parent].schema().typeOf(each.name) != CellType{})
      return std::nullopt;
    link = {parent, each.name};
  }
  return link;
}

}  // namespace

std::vector<std::vector<Plan>> Planner::reduce(const std::vector<Plan>& inputs,
                                               const JoinOrder& order, const VarSet& given) {
  std::vector<Plan> ordered;
  double sweep = 0;
  for (const size_t input : order.inputs) {
    ordered.push_back(inputs[input]);
    if (ordered.size() > 1) sweep += estimator_.size(inputs[input]).rows;
  }
  std::vector<std::vector<Plan>> reductions(inputs.size());
  const bool pays = order.cost > std::max(kLeastWork, kLeastAdvantage * sweep);
  if (options_.reduction == Reducing::Off || (options_.reduction == Reducing::Auto && !pays))
    return reductions;

  std::vector<std::vector<Plan>> needs(inputs.size());
  for (size_t step = inputs.size(); step-- > 1;) {
    const Plan& input = ordered[step];
    const std::optional<Link> link =
        input.getIf<Scan>() ? linkOf(ordered, step, given) : std::nullopt;
    if (!link) continue;
    Plan terms = distinct(project(ignoringAllBut(input, {link->column}), {link->column}));
    if (!needs[step].empty()) {
      terms = storeAsRelation(apply(ApplyKind::Semi, terms,
                                    [&](const Plan& row) {
                                      needs[step].insert(needs[step].begin(), {row, input});
                                      return join(needs[step]);
                                    }),
                              {link->column}, {});
    }
    // A loop that comes next and has nothing after it is its own test.
    if (terms.getIf<Read>() || link->parent + 1 < step) reductions[link->parent].push_back(terms);
    needs[link->parent].push_back(terms);
  }
  return reductions;
}

}  // namespace trivium::plan

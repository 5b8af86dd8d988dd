#include "plan/recursion/invariants.h"

#include "ir/build.h"
#include "plan/choose/storing.h"
#include "plan/cost/join_order.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The rules of a fixpoint within a pass are not, as they may run ahead of the loop.
bool isDirectlyInPass(const Catalog& catalog) {
  return !catalog.loops.empty() && catalog.depth() == catalog.loops.back().depth;
}

}  // namespace

std::vector<Plan> withInvariantsJoined(Chooser& chooser, std::vector<Plan> inputs) {
  Catalog& catalog = chooser.catalog;
  if (!isDirectlyInPass(catalog)) return inputs;
  std::vector<Plan> invariant;
  std::vector<Plan> others;
  for (const Plan& input : inputs)
    (catalog.isInvariant(input) ? invariant : others).push_back(input);
  if (invariant.size() < 2 || others.empty()) return inputs;

  const OpenLoop loop = catalog.loops.back();
  const auto costWith = [&](std::vector<Plan> all) {
    all.insert(all.end(), others.begin(), others.end());
    all.insert(all.end(), invariant.begin(), invariant.end());
    return loop.expectedPasses *
           orderJoin(all, {}, {}, 1, chooser.model, {costsOfIndexing(chooser, all)}).cost;
  };
  const auto paysAhead = [&](const Plan& joined, const std::vector<Plan>& component) {
    const std::vector<Var> columns = joined.schema().names();
    const Relation supposed = relationFor("invariant", joined, columns);
    chooser.estimator.define(supposed.name, chooser.size(joined), columns);
    catalog.offer(supposed.name, {});
    return chooser.model.costOfStoring(joined) + costWith({read(supposed, columns)}) <
           costWith(component);
  };
  while (!invariant.empty()) {
    const std::vector<Plan> component = takeComponent(invariant);
    const Plan joined = join(component);
    if (component.size() > 1 && !chooser.properties.mustStream(joined) &&
        (chooser.options.reduction == Reduce::On || paysAhead(joined, component))) {
      others.push_back(
          storeAsRelation(chooser, joined, joined.schema().names(), {}, loop.depth - 1));
    } else {
      others.insert(others.end(), component.begin(), component.end());
    }
  }
  return others;
}

std::vector<double> costsOfIndexing(Chooser& chooser, const std::vector<Plan>& inputs) {
  std::vector<double> costs(inputs.size());
  if (!isDirectlyInPass(chooser.catalog)) return costs;
  for (size_t i = 0; i < inputs.size(); ++i) {
    const double rows = chooser.size(inputs[i]).rows;
    if (chooser.catalog.isInvariant(inputs[i]) || rows <= 1) continue;
    for (size_t first = 0; first < inputs.size(); ++first)
      costs[first] += first == i ? 0 : chooser.costs.perRow.insertOutOfCache() * rows;
  }
  return costs;
}

}  // namespace trivium::plan

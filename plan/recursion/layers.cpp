#include "plan/recursion/layers.h"

#include <algorithm>
#include <array>

#include "ir/analysis/properties.h"
#include "ir/build.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The two halves, if only the `middle` and the `carried` columns link them.
std::optional<std::array<LayerEdges, 2>> halvesOf(const LayerEdges& whole, const Var& middle,
                                                  VarSet carried, uint32_t layer) {
  carried.insert(middle);
  std::array halves = {LayerEdges{{}, whole.from, middle, whole.fromLayer, layer},
                       LayerEdges{{whole.rows.inputs}, middle, whole.to, layer, whole.toLayer}};
  VarSet reached = {whole.from};
  const auto takes = [&](const Plan& input) {
    if (std::ranges::none_of(input.schema(), [&](const Column& each) {
          return reached.contains(each.name) && !carried.contains(each.name);
        }))
      return false;
    halves[0].rows.inputs.push_back(input);
    reached.merge(input.schema().nameSet());
    return true;
  };
  while (std::erase_if(halves[1].rows.inputs, takes) > 0) {
  }
  std::vector<Expr> left = whole.rows.conditions;
  for (LayerEdges& half : halves) {
    const Plan rows = join(half.rows.inputs);
    const auto isTerm = [&](const Var& name) { return rows.schema().typeOf(name) == CellType{}; };
    if (!std::ranges::all_of(carried, isTerm) || !isTerm(half.from) || !isTerm(half.to))
      return std::nullopt;
    std::erase_if(left, [&](const Expr& condition) {
      const bool fits = std::ranges::includes(rows.schema().nameSet(), columnsOf(condition));
      if (fits) half.rows.conditions.push_back(condition);
      return fits;
    });
  }
  return left.empty() ? std::optional(halves) : std::nullopt;
}

}  // namespace

std::vector<LayerEdges> layersOf(Chooser& chooser, const Reaching& reach) {
  const std::vector<Var> carried = reach.carriedColumnsAnd({});
  const auto rowsOf = [&](const LayerEdges& stage) { return chooser.size(stage.rows.plan()).rows; };
  std::vector<LayerEdges> stages;
  for (const Plan& branch : branchesOf(reach.edges))
    stages.push_back({conjunctionIn(branch), reach.source, reach.columns[reach.moving], 0, 0});
  uint32_t layers = 0;
  const auto splits = [&](size_t at) {
    const LayerEdges whole = stages[at];
    for (const Var& middle : join(whole.rows.inputs).schema().names()) {
      if (middle == whole.from || middle == whole.to || std::ranges::count(carried, middle) > 0)
        continue;
      const auto halves = halvesOf(whole, middle, {carried.begin(), carried.end()}, layers + 1);
      if (!halves || (rowsOf(halves->front()) + rowsOf(halves->back()) >= rowsOf(whole) &&
                      chooser.options.reduction != Reduce::On))
        continue;
      ++layers;
      stages[at] = halves->front();
      stages.push_back(halves->back());
      return true;
    }
    return false;
  };
  for (size_t at = 0; at < stages.size(); ++at) {
    while (splits(at)) {
    }
  }
  return stages;
}

}  // namespace trivium::plan

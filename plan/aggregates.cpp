// An aggregate folds rows into groups, unless an index or an array of counts can answer it.

#include <algorithm>

#include "ir/averages.h"
#include "ir/build.h"
#include "plan/eager_counts.h"
#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

namespace {

bool countsRowsByOneKey(const Aggregate& op) {
  if (op.keys.size() != 1 || op.reductions.size() != 1) return false;
  const Reduction& only = op.reductions.front();
  return only.reducer == Reducer::Count && only.distinctOn.empty() &&
         (!only.input || op.input.schema().binds(*only.input));
}

/// If all reductions drop the same duplicates, a Distinct below can do it for them, in parallel.
std::optional<Plan> withDistinctBelow(const Aggregate& op) {
  if (op.reductions.empty() || op.reductions.front().distinctOn.empty()) return std::nullopt;
  std::vector<Var> columns = op.reductions.front().distinctOn;
  Aggregate simpler = op;
  for (Reduction& reduction : simpler.reductions) {
    if (reduction.distinctOn != columns ||
        (reduction.input && std::ranges::count(columns, *reduction.input) == 0))
      return std::nullopt;
    reduction.distinctOn.clear();
  }
  columns.insert(columns.end(), op.keys.begin(), op.keys.end());
  simpler.input = distinct(project(op.input, columns));
  return Plan(std::move(simpler));
}

}  // namespace

Bindings Planner::emit(const Aggregate& op, const Plan& plan, Flow& flow, const Request& request) {
  if (const auto simpler = withoutAverages(plan)) return emit(*simpler, flow, request);
  if (const auto simpler = withDistinctBelow(op)) return emit(*simpler, flow, request);
  if (options_.reduction != Reduce::Off) {
    if (const auto lighter = withEagerCounts(op, estimator_, options_.reduction == Reduce::On))
      return emitWeighted(*lighter, flow, request);
    if (measuresRanges(op)) return emitMeasure(op, flow, request);
  }
  if (plan.schema().size() == 0) return {};
  for (const auto& [name, cell] : request.given) {
    if (plan.schema().typeOf(name).type != Type::Term && !flow.atStart())
      return emitStored(plan, flow, request);
  }
  const Size& size = estimator_.size(plan);
  const bool isLarge = size.rows > kGroupsInCache || options_.reduction == Reduce::On;
  if (isLarge && countsRowsByOneKey(op) && estimator_.fitsArray(op.input, op.keys.front())) {
    return readStored(countInArray(op.input, op.keys.front(), integer(1)),
                      {op.keys.front(), op.reductions.front().output}, size, flow, request);
  }
  const size_t depth = depthOf(plan);
  Flow input;
  const Bindings row = emit(op.input, input, {.together = {op.keys.begin(), op.keys.end()}});
  return readStored(fold(op, row, std::move(input), depth, size.rows), operandsFor(plan), size,
                    flow, request);
}

Bindings Planner::emitWeighted(const WeightedAggregate& weighted, Flow& flow,
                               const Request& request) {
  const Aggregate& op = weighted.aggregate;
  const Plan plan(op);
  auto stage = weighted.stages.begin();
  for (; stage != weighted.stages.end() && !stage->isPerPivot; ++stage)
    sources_.insert_or_assign(stage->relation.name,
                              &countInArray(stage->rows, stage->key, stage->weight));
  if (!weighted.pivots) return emit(plan, flow, request);

  Flow input;
  const Bindings pivot = emit(*weighted.pivots, input, {});
  size_t depth = 0;
  for (; stage != weighted.stages.end(); ++stage) {
    const auto& [relation, rows, key, weight, isPerPivot] = *stage;
    Flow inner = input.inner();
    const Bindings row = emit(rows, inner, narrowed({.given = pivot}, rows));
    const ResourceId weights =
        assembler_.addResource({resource::Weights{}, {Type::Term, Type::Integer}});
    input.add(
        Weigh{{input.absorb(std::move(inner)), {row.at(key), substitute(weight, row)}}, weights});
    depth = std::max(depth, depthOf(rows));
    sources_.insert_or_assign(relation.name, &addStored(weights, relation.cells, depth, 1));
  }
  const Bindings row = emit(op.input, input, {.given = pivot});
  const Size& size = estimator_.size(plan);
  Stored& groups = fold(op, row, std::move(input), std::max(depth, depthOf(plan)), size.rows);
  return readStored(groups, operandsFor(plan), size, flow, request);
}

Stored& Planner::countInArray(const Plan& rows, const Var& key, const Expr& weight) {
  const size_t depth = depthOf(rows);
  Flow flow;
  const Bindings row = emit(rows, flow, {});
  const ResourceId counts =
      assembler_.addResource({resource::Weights{.shared = true}, {Type::Term, Type::Integer}});
  flow.add(Append{counts, {row.at(key), substitute(weight, row)}});
  assembler_.addPipeline(depth, std::move(flow));
  assembler_.addStep(depth, Finish{counts});
  return addStored(counts, {{}, {Type::Integer}}, depth, estimator_.size(rows).distinctIn(key));
}

Bindings Planner::emitMeasure(const Aggregate& op, Flow& flow, const Request& request) {
  const Plan keys = ignoringAllBut(op.input, {op.keys.begin(), op.keys.end()});
  Bindings row = narrowed(request, keys).given;
  if (row.size() < keys.schema().size() || flow.atStart())
    row = emit(distinct(keys), flow, {.given = row, .together = keys.schema().nameSet()});
  const Register count = assembler_.addRegister(op.reductions.front().output, {Type::Integer});
  flow.work += flow.rows;
  flow.add(Measure{rangeOf(keys, row, {}, flow), count});
  for (const Reduction& each : op.reductions) row.emplace(each.output, column(count));
  return row;
}

Stored& Planner::fold(const Aggregate& op, const Bindings& row, Flow flow, size_t depth,
                      double groups) {
  Fold sink{.keys = cellsOf(row, op.keys)};
  std::vector<CellType> cells;
  for (size_t i = 0; i < op.keys.size(); ++i) {
    const Type type = assembler_.typeOf(sink.keys[i]).type;
    cells.push_back(
        {type == Type::Value ? Type::Term : type, op.input.schema().typeOf(op.keys[i]).nullable});
  }
  const Schema schema = Plan(op).schema();
  resource::Groups spec;
  for (const Reduction& reduction : op.reductions) {
    Contribution contribution;
    if (reduction.input) contribution.input = cellOf(row, *reduction.input);
    if (!reduction.distinctOn.empty()) {
      std::vector<Expr> identity = cellsOf(row, reduction.distinctOn);
      identity.insert(identity.end(), sink.keys.begin(), sink.keys.end());
      contribution.once = dedupeAcrossPipeline(std::move(identity), flow);
    }
    cells.push_back(schema.typeOf(reduction.output));
    sink.contributions.push_back(std::move(contribution));
    spec.accumulators.push_back({reduction.reducer, reduction.separator});
  }
  Layout layout;
  for (const CellType cell : cells) layout.push_back(cell.type);
  const bool mayBeMany = groups > kGroupsInCache || options_.reduction == Reduce::On;
  if (op.keys.size() == 1 && layout.front() == Type::Term && mayBeMany)
    spec.array = assembler_.addResource({resource::GroupArray{}, layout});
  const ResourceId result = sink.groups = assembler_.addResource({std::move(spec), layout});
  flow.add(std::move(sink));
  assembler_.addPipeline(depth, std::move(flow));
  assembler_.addStep(depth, Finish{result});
  return addStored(result, std::move(cells), depth, groups);
}

}  // namespace trivium::plan

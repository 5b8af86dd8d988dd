// An aggregate folds rows into groups, unless an index or an array of counts can answer it.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/averages.h"
#include "ir/build.h"
#include "plan/choose/access.h"
#include "plan/choose/gathering.h"
#include "plan/choose/storing.h"
#include "plan/joins/eager_counts.h"
#include "plan/joins/partial_counts.h"
#include "plan/joins/steps.h"
#include "plan/recursion/witnesses.h"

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
std::optional<Plan> withDistinctBelow(Chooser& chooser, const Aggregate& op) {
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
  if (!chooser.properties.hasKey(op.input, {columns.begin(), columns.end()}))
    simpler.input = distinct(project(op.input, columns));
  return Plan(std::move(simpler));
}

/// Sums `weight` for each term of `key`.
Placed countInArray(Chooser& chooser, const Plan& rows, const Var& key, const Expr& weight) {
  const size_t depth = chooser.catalog.depthOf(rows);
  Decision input = chooser.choose(rows, {});
  const Placed counts =
      chooser.catalog.declare(resource::Weights{.shared = true}, {{}, {Type::Integer}}, depth,
                              chooser.size(rows).distinctIn(key));
  chooser.catalog.add(depth, choice::Fill{std::move(input), {{counts.id, {column(key), weight}}}});
  return counts;
}

std::optional<Decision> simplified(Chooser& chooser, const Plan& plan, const Request& request) {
  std::optional<Plan> simpler = withoutAverages(plan);
  if (!simpler) simpler = withDistinctBelow(chooser, *plan.getIf<Aggregate>());
  return simpler ? std::optional(chooser.choose(*simpler, request)) : std::nullopt;
}

std::optional<Decision> fromSizes(Chooser& chooser, const Plan& plan, const Request& request) {
  const Aggregate& op = *plan.getIf<Aggregate>();
  if (!countsWholePartitions(op)) return std::nullopt;
  const Scan& scan = *op.input.getIf<Scan>();
  TripleSelection selection{.inNamedGraphs = scan.graph.has_value()};
  const auto columnFor = [](const Operand& operand, std::optional<Term>& fixed) {
    if (const auto* term = std::get_if<Term>(&operand)) fixed = *term;
    const auto* name = std::get_if<Var>(&operand);
    return name ? *name : freshName("place");
  };
  const std::vector<Var> columns = {columnFor(scan.predicate, selection.predicate),
                                    columnFor(scan.graph.value_or(Ignored{}), selection.graph),
                                    freshName("size")};
  const Relation relation{freshName("sizes"), {{}, {Type::Term, !scan.graph}, {Type::Integer}}};
  const Size size = chooser.size(op.input).atMost(chooser.size(plan).rows);
  chooser.catalog.offer(
      relation.name,
      chooser.catalog.declare(resource::Sizes{std::move(selection)}, relation.cells, 0, size.rows));
  chooser.estimator.define(relation.name, size, columns);
  Aggregate total{read(relation, columns), op.keys};
  for (const Reduction& each : op.reductions)
    total.reductions.push_back({each.output, Reducer::Sum, columns.back()});
  return chooser.choose(Plan(std::move(total)), request);
}

/// Where the keys tell all rows apart, each is a group.
std::optional<Decision> rowByRow(Chooser& chooser, const Plan& plan, const Request& request) {
  const Aggregate& op = *plan.getIf<Aggregate>();
  if (op.keys.empty() || op.reductions.empty()) return std::nullopt;
  const Schema& input = op.input.schema();
  Plan rows = op.input;
  for (const Reduction& each : op.reductions) {
    const bool counts = each.reducer == Reducer::Count && (!each.input || input.binds(*each.input));
    const bool keepsInput =
        each.reducer == Reducer::Sum && input.typeOf(*each.input).type == Type::Integer;
    if ((!counts && !keepsInput) || input.has(each.output)) return std::nullopt;
    rows = extend(rows, each.output, counts ? integer(1) : column(*each.input));
  }
  if (!chooser.properties.hasKey(op.input, {op.keys.begin(), op.keys.end()})) return std::nullopt;
  return chooser.choose(project(rows, plan.schema().names()), request);
}

std::optional<Decision> condensed(Chooser& chooser, const Plan& plan, const Request& request) {
  const Aggregate& op = *plan.getIf<Aggregate>();
  std::optional<Plan> input = withWitnessesOnly(chooser, op, {});
  if (!input) input = withCyclesCondensed(chooser, op.input, {});
  if (!input) return std::nullopt;
  return chooser.choose(Plan(Aggregate{*input, op.keys, op.reductions}), request);
}

std::optional<Decision> countingAhead(Chooser& chooser, const Plan& original,
                                      const Request& request) {
  if (chooser.options.reduction == Reduce::Off) return std::nullopt;
  const std::optional<WeightedAggregate> weighted = withEagerCounts(
      *original.getIf<Aggregate>(), chooser.model, chooser.options.reduction == Reduce::On);
  if (!weighted) return std::nullopt;
  chooser.countedAhead.insert(weighted->counts.begin(), weighted->counts.end());
  Catalog& catalog = chooser.catalog;
  const Plan plan(weighted->aggregate);
  auto stage = weighted->stages.begin();
  for (; stage != weighted->stages.end() && !stage->isPerPivot; ++stage)
    catalog.offer(stage->relation.name,
                  countInArray(chooser, stage->rows, stage->key, stage->weight));
  if (!weighted->pivots) return chooser.choose(plan, request);

  JoinSteps join(chooser, choice::Join::Method::ByKey, {}, {});
  join.loopOver(chooser.choose(*weighted->pivots, {}));
  const Request forPivot{join.site, weighted->pivots->schema().nameSet()};
  size_t depth = 0;
  for (; stage != weighted->stages.end(); ++stage) {
    Decision rows = chooser.choose(stage->rows, forPivot);
    depth = std::max(depth, catalog.depthOf(stage->rows));
    const Placed counts = catalog.declare(resource::Weights{}, stage->relation.cells, depth, 1);
    join.add({choice::Weigh{std::move(rows), stage->key, stage->weight, counts.id}});
    catalog.offer(stage->relation.name, counts);
  }
  join.loopOver(chooser.choose(weighted->aggregate.input, forPivot));
  const Placed groups =
      storeGroups(chooser, plan, std::move(join).finish({}), std::max(depth, catalog.depthOf(plan)),
                  chooser.size(plan).rows, request);
  return readPlaced(chooser, groups, plan, request);
}

std::optional<Decision> countingByParts(Chooser& chooser, const Plan& plan,
                                        const Request& request) {
  const std::optional<Plan> sum = asSumOfCounts(chooser, *plan.getIf<Aggregate>());
  return sum ? std::optional(chooser.choose(*sum, request)) : std::nullopt;
}

std::optional<Decision> byMeasuring(Chooser& chooser, const Plan& plan, const Request& request) {
  const Aggregate& op = *plan.getIf<Aggregate>();
  if (chooser.options.reduction == Reduce::Off || !measuresRanges(op)) return std::nullopt;
  const Plan keys = ignoringAllBut(op.input, {op.keys.begin(), op.keys.end()});
  VarSet known = request.given;
  std::erase_if(known, [&](const Var& name) { return !keys.schema().has(name); });
  if (known.empty() && gatheringOf(chooser, keys, {.together = keys.schema().nameSet()}))
    return std::nullopt;
  JoinSteps join(chooser, choice::Join::Method::ByKey, known, request.site);
  if (known.size() < keys.schema().size() || request.site.opensPipeline)
    join.loopOver(chooser.choose(distinct(keys), {join.site, known, keys.schema().nameSet()}));
  choice::Measure measure{rangeOf(chooser, keys, join.row(), {})};
  for (const Reduction& each : op.reductions) measure.counts.push_back(each.output);
  join.add({std::move(measure)});
  return std::move(join).finish(request);
}

std::optional<Decision> withoutColumns(Chooser& chooser, const Plan& plan, const Request& request) {
  return plan.schema().size() == 0 ? std::optional(chooser.choose(unit(), request)) : std::nullopt;
}

/// Only terms are keys of an index.
std::optional<Decision> storedAsTerms(Chooser& chooser, const Plan& plan, const Request& request) {
  const auto isTerm = [&](const Var& name) {
    return plan.schema().typeOf(name).type == Type::Term;
  };
  if (request.site.opensPipeline || std::ranges::all_of(request.given, isTerm)) return std::nullopt;
  return chooseStored(chooser, plan, request);
}

std::optional<Decision> inArray(Chooser& chooser, const Plan& plan, const Request& request) {
  const Aggregate& op = *plan.getIf<Aggregate>();
  const bool isLarge = chooser.size(plan).rows > chooser.costs.thresholds.groupsInCache ||
                       chooser.options.reduction == Reduce::On;
  if (!isLarge || !countsRowsByOneKey(op) ||
      !chooser.estimator.fitsArray(op.input, op.keys.front()))
    return std::nullopt;
  return readPlaced(chooser, countInArray(chooser, op.input, op.keys.front(), integer(1)), plan,
                    request);
}

std::optional<Decision> inGroups(Chooser& chooser, const Plan& plan, const Request& request) {
  const Aggregate& op = *plan.getIf<Aggregate>();
  const size_t depth = chooser.catalog.depthOf(plan);
  Decision input = chooser.choose(op.input, {.together = {op.keys.begin(), op.keys.end()}});
  const Placed groups =
      storeGroups(chooser, plan, std::move(input), depth, chooser.size(plan).rows, request);
  return readPlaced(chooser, groups, plan, request);
}

}  // namespace

Decision chooseAggregate(Chooser& chooser, const Plan& plan, const Request& request) {
  return firstOf<Plan>({simplified, fromSizes, rowByRow, condensed, countingByParts, countingAhead,
                        byMeasuring, withoutColumns, storedAsTerms, inArray, inGroups},
                       chooser, plan, request);
}

}  // namespace trivium::plan

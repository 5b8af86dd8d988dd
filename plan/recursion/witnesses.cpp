#include "plan/recursion/witnesses.h"

#include <algorithm>
#include <cmath>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "plan/choose/storing.h"
#include "plan/recursion/layers.h"

namespace trivium::plan {

using namespace ir;

namespace {

std::vector<Var> columnsOfEdges(const Reaching& reach) {
  return reach.carriedColumnsAnd({reach.source, reach.columns[reach.moving]});
}

/// That of a closure's edges, in the direction in which it has these operands, if it has them.
std::optional<Shape> shapeAlong(const Reaching& reach, const std::vector<Operand>& operands) {
  if (!reach.origin) return std::nullopt;
  const Operand& start = reach.operands[*reach.origin];
  const Operand& end = reach.operands[reach.moving];
  if (reach.carriedAnd({start, end}) == operands)
    return shapeOf(reach.edges, columnsOfEdges(reach));
  if (reach.carriedAnd({end, start}) != operands) return std::nullopt;
  return shapeOf(reach.edges, reach.carriedColumnsAnd({reach.columns[reach.moving], reach.source}));
}

/// Its columns lie in their own order, which those of a stored plan need not.
ResourceId fillTable(Chooser& chooser, const Plan& plan, std::vector<Expr> cells,
                     std::vector<CellType> types) {
  Decision rows = chooser.choose(plan, {.site = Site().asSet(), .endsPipeline = true});
  const ResourceId table =
      chooser.catalog.declare(resource::Table{}, std::move(types), 0, rows.rows).id;
  chooser.catalog.add(0, choice::Fill{std::move(rows), {{table, std::move(cells)}}});
  return table;
}

/// Has `make` run only the first time for each key.
Placed sharedAs(Chooser& chooser, const std::string& key, const std::function<Placed()>& make) {
  if (!chooser.shared.contains(key)) chooser.shared.emplace(key, make());
  return chooser.shared.at(key);
}

std::vector<resource::Witnesses::Edges> edgesIn(Chooser& chooser, const Reaching& reach) {
  std::vector<resource::Witnesses::Edges> edges;
  for (const LayerEdges& stage : layersOf(chooser, reach)) {
    const std::vector<Var> columns = reach.carriedColumnsAnd({stage.from, stage.to});
    const Plan plan = project(stage.rows.plan(), columns);
    const Placed table = sharedAs(chooser, "edges " + fingerprint(plan, columns), [&] {
      return Placed{
          fillTable(chooser, plan, expressionsFor(columns), std::vector<CellType>(columns.size()))};
    });
    edges.push_back({table.id, stage.fromLayer, stage.toLayer});
  }
  return edges;
}

}  // namespace

Plan Reaching::targets(Chooser& chooser) const {
  const std::vector<Var> wanted = carriedColumnsAnd({columns[moving]});
  std::vector<Plan> ends;
  for (const LayerEdges& stage : layersOf(chooser, *this)) {
    if (stage.toLayer == 0) ends.push_back(project(stage.rows.plan(), wanted));
  }
  if (!origin) ends.push_back(project(seed, wanted));
  return instantiate(distinct(unionOf(ends)), wanted, carriedAnd({operands[moving]}));
}

Reaching Reaching::reversed() const {
  Reaching other = *this;
  other.moving = *origin;
  other.origin = moving;
  other.edges = rename(seed, {{columns[moving], source}});
  return other;
}

std::vector<Operand> Reaching::carriedAnd(const std::vector<Operand>& more) const {
  std::vector<Operand> all;
  all.reserve(carried.size() + more.size());
  for (const size_t position : carried) all.push_back(operands[position]);
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

std::vector<Var> Reaching::carriedColumnsAnd(const std::vector<Var>& more) const {
  std::vector<Var> all;
  all.reserve(carried.size() + more.size());
  for (const size_t position : carried) all.push_back(columns[position]);
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

bool Reaching::isFollowedBy(Chooser& chooser, const Plan& input, const Operand& from,
                            const Operand& to) const {
  const std::vector<Operand> wanted = carriedAnd({from, to});
  const std::vector<Var> names = columnsAmong(wanted);
  if (names.size() != wanted.size() ||
      !std::ranges::all_of(names, [&](const Var& name) { return input.schema().binds(name); }))
    return false;
  const std::optional<Reaching> other = reachingOf(chooser, input);
  const std::optional<Shape> shape = other ? shapeAlong(*other, wanted) : shapeOf(input, names);
  return shape && std::ranges::includes(shapeOf(edges, columnsOfEdges(*this)), *shape);
}

bool Reaching::isUndoneBy(Chooser& chooser, const Plan& input) const {
  const std::optional<Reaching> other = origin ? reachingOf(chooser, input) : std::nullopt;
  return other && shapeAlong(*other, carriedAnd({operands[moving], operands[*origin]})) ==
                      shapeOf(edges, columnsOfEdges(*this));
}

std::optional<Reaching> reachingOf(Chooser& chooser, const Plan& input) {
  const auto* op = input.getIf<Fixpoint>();
  const Read* body = op && !op->maxRounds ? soleRead(*op) : nullptr;
  if (!body) return std::nullopt;
  const std::optional<Edges>& edges = chooser.properties.edges(input);
  if (!edges || edges->moving.size() != 1) return std::nullopt;
  const Member& member = op->members.front();
  Reaching reach{unionOf(edges->branches), project(member.seed, member.columns),
                 member.columns,           body->operands,
                 edges->sources.front(),   edges->carried,
                 edges->moving.front()};
  if (!chooser.catalog.isFixed(reach.edges)) return std::nullopt;
  for (Operand& each : reach.operands) {
    if (each == Operand()) each = freshName("unread");
  }
  if (isClosure(*op, *edges)) reach.origin = edges->origins.front();
  return reach;
}

Relation witnessesOf(Chooser& chooser, const Reaching& reach, const Candidates& candidates,
                     uint32_t count, bool isMutual) {
  const std::vector<Var> columns = columnsOfEdges(reach);
  const std::vector<CellType> terms(columns.size());
  const std::string key = fingerprint(reach.edges, columns);

  Size size = chooser.size(reach.edges);
  const double nodes = size.distinctIn(reach.source);
  size.rows = std::min(size.rows, 2 * nodes) * count;
  // Large components share their witnesses, and small ones do not.
  size.distinct[columns.back()] = std::sqrt(nodes);
  const auto derive = [&] {
    using enum resource::Witnesses::Scope;
    resource::Witnesses spec{edgesIn(chooser, reach), std::nullopt, candidates.best, count,
                             reach.origin ? SomeSteps : AnySteps};
    if (isMutual) spec.scope = Cycle;
    if (candidates.rows) {
      std::vector<CellType> cells(columns.size() - 1);
      if (candidates.best) cells.push_back({Type::Value, true});
      spec.candidates = fillTable(chooser, *candidates.rows, candidates.cells, std::move(cells));
    }
    Placed placed = chooser.catalog.declare(spec, terms, 0, size.rows);
    chooser.catalog.add(0, choice::Derive{placed.id});
    return placed;
  };
  Relation relation{freshName("witnesses"), terms};
  const bool areComponents = !candidates.rows && count == 1 && isMutual;
  chooser.catalog.offer(relation.name,
                        areComponents ? sharedAs(chooser, "components " + key, derive) : derive());
  chooser.estimator.define(relation.name, size, columns);
  return relation;
}

bool paysToCondense(Chooser& chooser, const Reaching& reach, const Plan& plan,
                    const Request& request) {
  const Costs& costs = chooser.costs;
  double cost = costs.thresholds.morePipelines;
  for (const LayerEdges& stage : layersOf(chooser, reach)) {
    const Plan rows = stage.rows.plan();
    cost += chooser.model.cost(rows, {}) + costs.perRow.condense() * chooser.size(rows).rows;
  }
  return chooser.options.reduction == Reduce::On ||
         costs.ratios.searchRisk *
                 chooser.model.costOfCalls(plan, request.given, request.site.calls) >
             cost;
}

std::optional<Plan> withAlternativesChanged(Chooser& chooser, const Plan& plan,
                                            const Request& request, bool asSet,
                                            const std::function<bool(Alternative&)>& change) {
  Properties& properties = chooser.properties;
  const Options& options = chooser.options;
  if (properties.fixpointsIn(plan) == 0 || options.reduction == Reduce::Off ||
      options.fixpoints != FixpointMethod::Auto ||
      plan.size() > chooser.costs.effort.reshapedPlan || properties.mayVary(plan) ||
      plan.makesCalls() || properties.mustStream(plan))
    return std::nullopt;
  if (options.reduction == Reduce::Auto &&
      chooser.model.costOfCalls(plan, request.given, request.site.calls) <
          chooser.costs.thresholds.morePipelines)
    return std::nullopt;
  const auto isFixpoint = [](const Plan& part) { return part.getIf<Fixpoint>() != nullptr; };
  auto alternatives =
      alternativesAround(plan, isFixpoint, asSet, chooser.costs.effort.alternatives);
  if (!alternatives) return std::nullopt;
  bool hasChanged = false;
  for (Alternative& each : *alternatives) {
    while (change(each)) hasChanged = true;
  }
  if (!hasChanged) return std::nullopt;
  std::vector<Plan> branches;
  for (const Alternative& each : *alternatives) branches.push_back(each.rows());
  return unionOf(branches);
}

}  // namespace trivium::plan

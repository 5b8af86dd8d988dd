// From an operator of the algebra to its strategies, and those operators that have only one.

#include "plan/choose/chooser.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/choose/choose.h"
#include "plan/choose/storing.h"
#include "plan/choose/traits.h"
#include "plan/joins/joins.h"
#include "plan/joins/shared_searches.h"
#include "plan/recursion/witnesses.h"

namespace trivium::plan {

using namespace ir;

namespace {

struct Dispatch {
  Chooser& chooser;
  const Plan& plan;
  const Request& request;

  Decision operator()(const Scan& /*op*/) const { return chooseLeaf(chooser, plan, request); }
  Decision operator()(const Graphs& /*op*/) const { return chooseLeaf(chooser, plan, request); }
  Decision operator()(const Read& /*op*/) const { return chooseLeaf(chooser, plan, request); }
  Decision operator()(const Values& /*op*/) const { return chooseLeaf(chooser, plan, request); }
  Decision operator()(const Join& /*op*/) const { return chooseJoin(chooser, plan, {}, request); }
  Decision operator()(const Distinct& /*op*/) const {
    return chooseDistinct(chooser, plan, request);
  }
  Decision operator()(const Aggregate& /*op*/) const {
    return chooseAggregate(chooser, plan, request);
  }
  Decision operator()(const Order& /*op*/) const { return chooseOrder(chooser, plan, request); }
  Decision operator()(const Slice& /*op*/) const { return chooseSlice(chooser, plan, request); }
  Decision operator()(const External& /*op*/) const { return chooseCall(chooser, plan, request); }
  Decision operator()(const Fixpoint& /*op*/) const {
    return chooseFixpoint(chooser, plan, request);
  }
  Decision operator()(const Loop& /*op*/) const { return chooseLoop(chooser, plan, request); }
  Decision operator()(const Next& /*op*/) const { return chooseNext(chooser, plan, request); }

  Decision operator()(const Union& op) const {
    choice::Union all;
    for (const Plan& input : op.inputs) {
      // The arms of a union that opens a pipeline run once each, as a pipeline does.
      Request below{.site = request.site, .given = request.given};
      if (request.site.opensPipeline && !input.isVolatile()) {
        below.stopsEarly = request.stopsEarly;
      } else {
        below.together = request.together;
      }
      all.inputs.push_back(chooser.choose(input, std::move(below)));
    }
    return chooser.decide(std::move(all), request);
  }

  Decision operator()(const Filter& op) const {
    if (op.input.getIf<Join>())
      return chooseJoin(chooser, op.input, conjunctsOf(op.condition), request);
    if (const std::optional<Plan> linked = withJoinConditionsFirst(op, chooser.costs))
      return chooser.choose(*linked, request);
    Request below = request;
    below.firstRows.reset();
    return chooser.decide(choice::Filter{chooser.choose(op.input, below), op.condition}, request);
  }

  Decision operator()(const Extend& op) const {
    Request below = request;
    const Var* source = op.value.getIf<Var>();
    if (request.given.contains(op.column)) {
      if (source) below.given.insert(*source);
      below.firstRows.reset();
    }
    if (source && request.together.contains(op.column)) below.together.insert(*source);
    return chooser.decide(choice::Extend{chooser.choose(op.input, below), op.column, op.value},
                          request);
  }

  Decision operator()(const Project& op) const {
    return chooser.decide(choice::Project{chooser.choose(op.input, request), op.columns}, request);
  }

  Decision operator()(const Unnest& op) const {
    Decision input = chooser.choose(op.input, {request.site, request.given});
    return chooser.decide(choice::Unnest{std::move(input), op.path, op.position, op.term}, request);
  }

  Decision operator()(const Apply& op) const {
    if (const auto announced = withCallsAnnounced(chooser, plan))
      return chooser.choose(*announced, request);
    Request below{request.site, request.given, request.together};
    below.stopsEarly = request.stopsEarly;
    std::erase_if(below.given, [&](const Var& name) { return !keepsColumn(op, name); });
    choice::Apply applied{op.kind, chooser.choose(op.input, std::move(below)), op.row, op.passed};

    Relation row{op.row};
    for (const Var& name : op.passed)
      row.cells.push_back(applied.input.traits.columns.typeOf(name));
    chooser.catalog.offerRow(row);
    chooser.rowSources.insert_or_assign(op.row, op);
    chooser.estimator.defineRow(op.row, op.passed.size());
    const Site site = request.site.after(applied.input).nested();
    // Of a body that is the same for all rows, only the first row is stored.
    const bool isAskedOnce = op.kind != ApplyKind::Optional && op.body.schema().size() == 0 &&
                             !op.body.reads(op.row) && !isLeaf(op.body) && !op.body.isVolatile();
    applied.body = chooseInPlaceOrStored(chooser, isAskedOnce ? distinct(op.body) : op.body,
                                         {op.kind == ApplyKind::Optional ? site : site.asSet()});
    if (op.kind == ApplyKind::Mark) applied.outputs = {op.mark};
    for (const Column& each : applied.body.traits.columns) {
      if (op.kind == ApplyKind::Optional && !keepsColumn(op, each.name))
        applied.outputs.push_back(each.name);
    }
    return chooser.decide(std::move(applied), request);
  }

  Decision operator()(const Let& op) const {
    if (op.body.reads(op.name)) {
      chooser.catalog.offer(op.name, store(chooser, op.value, op.columns, {}));
      chooser.estimator.define(op.name, chooser.size(op.value), op.columns);
    }
    return chooser.choose(op.body, request);
  }
};

/// Lets the plan read a relation that an earlier stratum has left.
void offerFinished(Chooser& chooser, const Relation& relation, const Statistics& statistics) {
  const std::optional<RelationStatistics> counts = statistics.ofRelation(relation.name);
  Size size{counts ? counts->rows : chooser.costs.thresholds.largeRelation};
  std::vector<Var> columns;
  for (size_t i = 0; i < relation.cells.size(); ++i) {
    columns.push_back(std::to_string(i));
    if (counts) size.distinct[columns.back()] = counts->distinct.at(i);
  }
  std::vector<CellType> cells = relation.cells;
  if (cells.empty()) cells = {{Type::Term, true}};
  const Placed placed =
      chooser.catalog.declare(resource::Stored{relation.name}, cells, 0, size.rows, relation.name);
  chooser.catalog.offer(relation.name, placed);
  if (counts) {
    for (const std::vector<uint32_t>& order : counts->sortedBy)
      chooser.catalog.indexes.offer(placed.id, order);
  }
  chooser.estimator.define(relation.name, size, columns);
}

/// The same rows, if a closure that the plan asks about need not be listed.
std::optional<Plan> withoutListing(Chooser& chooser, const Plan& plan, const Request& request) {
  const bool isDistinct = plan.getIf<Distinct>() != nullptr;
  if (isDistinct || (plan.getIf<Project>() && !request.site.duplicatesMatter)) {
    const Aggregate rows{childrenOf(plan.node()).front(), plan.schema().names()};
    const Plan& narrow = isDistinct ? rows.input : plan;
    std::optional<Plan> fewer;
    if (narrow.getIf<Project>())
      fewer = withSharedSearch(chooser, narrow, {request.site.asSet(), request.given});
    if (!fewer) fewer = withWitnessesOnly(chooser, rows, request);
    if (fewer) return isDistinct ? distinct(*fewer) : project(*fewer, rows.keys);
  }
  const bool mayCloseCycle =
      plan.getIf<Fixpoint>() || plan.getIf<Join>() || plan.getIf<Filter>() || plan.getIf<Apply>();
  return mayCloseCycle ? withCyclesCondensed(chooser, plan, request) : std::nullopt;
}

/// The same set of rows. Nothing unless the plan ends in a Distinct.
std::optional<Plan> withoutLastDistinct(const Plan& plan) {
  if (const auto* op = plan.getIf<Distinct>()) return op->input;
  const auto* extended = plan.getIf<Extend>();
  if (!plan.getIf<Project>() && !plan.getIf<Let>() && !(extended && !isVolatile(extended->value)))
    return std::nullopt;
  const Plan input = childrenOf(plan.node()).back();
  const std::optional<Plan> bag = withoutLastDistinct(input);
  if (!bag) return std::nullopt;
  return mapChildren(
      plan, [&](const Plan& child) { return child.identity() == input.identity() ? *bag : child; });
}

choice::Decisions chooseWhole(Chooser& chooser, const Query& query, const Statistics& statistics) {
  for (const RelationName& name : query.plan.freeRelations())
    offerFinished(chooser, readsOf(query.plan, name).front().relation, statistics);
  const Plan root = query.form == ResultForm::Boolean ? Plan(Slice{query.plan, 0, 1}) : query.plan;
  const std::optional<Plan> bag = query.isTakenAsSet ? withoutLastDistinct(root) : std::nullopt;
  Decision rows = chooser.choose(bag.value_or(root),
                                 {.site = bag ? Site().asSet() : Site(), .endsPipeline = true});
  std::vector<Var> columns;
  std::vector<std::string> headers;
  for (const Output& output : query.outputs) {
    columns.push_back(output.column);
    headers.push_back(output.header);
  }
  const Placed result = chooser.catalog.declare(resource::Output{bag.has_value()},
                                                cellTypesOf(rows, columns), 0, rows.rows);
  chooser.catalog.add(0, choice::Fill{std::move(rows), {{result.id, expressionsFor(columns)}}});
  return chooser.catalog.finish(std::move(headers));
}

}  // namespace

Decision Chooser::choose(const Plan& plan, Request request) {
  std::erase_if(request.given, [&](const Var& name) { return !plan.schema().has(name); });
  // Each copy of a row would get values of its own.
  request.site.duplicatesMatter |= plan.isVolatile();
  const double rows = expectedRows(plan, request);
  const std::optional<Plan> unlisted = withoutListing(*this, plan, request);
  Decision decision = unlisted ? choose(*unlisted, request)
                               : std::visit(Dispatch{*this, plan, request}, plan.node());
  if (!unlisted) decision.rows = rows;
  if (plan.origin() != 0) decision.origin = plan.origin();
  for (const auto& [name, cell] : plan.schema()) {
    if (Column* own = decision.traits.columns.find(name)) own->cell.nullable &= cell.nullable;
  }
  return decision;
}

Decision Chooser::decide(choice::Node node, const Request& request) const {
  choice::Traits traits = traitsOf(node, request, catalog.relations());
  return {std::make_shared<const choice::Node>(std::move(node)), request.given, std::move(traits),
          request.site.calls, request.site.calls};
}

double Chooser::expectedRows(const Plan& plan, const Request& request) {
  return request.site.calls * std::max(size(plan).rowsPer(request.given), costs.guesses.fewestRows);
}

choice::Decisions choose(const Query& query, const Statistics& statistics, const Options& options) {
  Chooser chooser(statistics, options);
  choice::Decisions decisions = chooseWhole(chooser, query, statistics);
  double rowsSaved = 0;
  Indexes fewer = chooser.catalog.indexes.fewest(rowsSaved);
  if (rowsSaved < options.costs.effort.indexedRowsPerOperator * query.plan.size()) return decisions;
  Chooser second(statistics, options);
  second.catalog.indexes = std::move(fewer);
  return chooseWhole(second, query, statistics);
}

}  // namespace trivium::plan

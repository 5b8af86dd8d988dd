#include "plan/choose/storing.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "plan/choose/access.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The groups that `rows` only reads, if they have these columns with these types.
std::optional<Placed> groupsBehind(const Catalog& catalog, const Decision& rows,
                                   std::vector<Var> columns, const std::vector<CellType>& cells) {
  if (!std::ranges::all_of(columns, [&](const Var& name) { return rows.traits.columns.has(name); }))
    return std::nullopt;
  if (const auto* projected = rows.getIf<choice::Project>())
    return groupsBehind(catalog, projected->input, std::move(columns), cells);
  if (const auto* extended = rows.getIf<choice::Extend>()) {
    if (const Var* source = extended->value.getIf<Var>()) {
      std::ranges::replace(columns, extended->column, *source);
      return groupsBehind(catalog, extended->input, std::move(columns), cells);
    }
  }
  const auto* access = rows.getIf<choice::Access>();
  const auto* id = access ? std::get_if<ResourceId>(&access->source) : nullptr;
  if (!id || !catalog.relations()[*id].storage.is<resource::Groups>() || access->distinct)
    return std::nullopt;
  const auto ignored = std::ranges::count(access->operands, Operand(Ignored{}));
  const bool keepsAllRows = rows.traits.columns.size() + ignored == access->operands.size();
  if (!keepsAllRows) return std::nullopt;
  Placed groups{*id};
  for (size_t i = 0; i < columns.size(); ++i) {
    const auto number = static_cast<uint32_t>(
        std::ranges::find(access->operands, Operand(columns[i])) - access->operands.begin());
    if (std::ranges::count(groups.columns, number) > 0 ||
        catalog.relations()[*id].cells[number].type != cells[i].type)
      return std::nullopt;
    groups.columns.push_back(number);
  }
  return groups;
}

Placed storeAnew(Chooser& chooser, const Plan& plan, const std::vector<Var>& columns,
                 const VarSet& asTerms, size_t depth) {
  Decision rows = chooser.choose(plan, {.endsPipeline = true});
  std::vector<CellType> cells = cellTypesOf(rows, columns);
  for (size_t i = 0; i < columns.size(); ++i) {
    if (asTerms.contains(columns[i])) cells[i].type = Type::Term;
  }
  if (std::optional<Placed> groups = groupsBehind(chooser.catalog, rows, columns, cells)) {
    groups->depth = depth;
    return *groups;
  }
  std::vector<Expr> values = expressionsFor(columns);
  if (columns.empty()) {
    cells = {{Type::Term, true}};
    values = {unbound()};
  }
  const Placed table =
      chooser.catalog.declare(resource::Table{}, std::move(cells), depth, chooser.size(plan).rows);
  chooser.catalog.add(depth, choice::Fill{std::move(rows), {{table.id, std::move(values)}}});
  return table;
}

}  // namespace

std::vector<CellType> cellTypesOf(const Decision& rows, const std::vector<Var>& columns) {
  std::vector<CellType> cells;
  cells.reserve(columns.size());
  for (const Var& name : columns) cells.push_back(rows.traits.columns.typeOf(name));
  return cells;
}

std::vector<Expr> expressionsFor(const std::vector<Var>& columns) {
  std::vector<Expr> expressions;
  expressions.reserve(columns.size());
  for (const Var& name : columns) expressions.push_back(column(name));
  return expressions;
}

Placed store(Chooser& chooser, const Plan& plan, const std::vector<Var>& columns,
             const VarSet& asTerms, std::optional<size_t> depth) {
  if (!chooser.catalog.isFixed(plan) || plan.isVolatile() || depth)
    return storeAnew(chooser, plan, columns, asTerms,
                     depth.value_or(chooser.catalog.depthOf(plan)));
  std::string key = fingerprint(plan, columns);
  for (const Var& name : columns)
    key += asTerms.contains(name) && plan.schema().typeOf(name).type != Type::Term ? 't' : '-';
  // A fixpoint that is chosen twice may be restricted each time, under the same name.
  for (const RelationName& name : plan.freeRelations())
    key += " " + std::to_string(chooser.catalog.placeOf(name)->id);
  if (const auto found = chooser.shared.find(key); found != chooser.shared.end())
    return found->second;
  const Placed table = storeAnew(chooser, plan, columns, asTerms, 0);
  chooser.shared.emplace(std::move(key), table);
  return table;
}

Plan storeAsRelation(Chooser& chooser, const Plan& plan, const std::vector<Var>& columns,
                     const VarSet& asTerms, std::optional<size_t> depth) {
  const Relation relation = relationFor("stored", plan, columns);
  chooser.catalog.offer(relation.name, store(chooser, plan, columns, asTerms, depth));
  chooser.estimator.define(relation.name, chooser.size(plan), columns);
  return read(relation, columns);
}

Placed storeGroups(Chooser& chooser, const Plan& aggregate, Decision input, size_t depth,
                   double groups, const Request& request) {
  const Aggregate& op = *aggregate.getIf<Aggregate>();
  std::vector<CellType> cells = cellTypesOf(input, op.keys);
  // Ids are cheap for numbers, and any look-up of the groups needs them.
  const bool keepsTexts = request.standsAlone() && depth == 0;
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].type == Type::Value && !(keepsTexts && holdsComputedTexts(op.input, op.keys[i])))
      cells[i].type = Type::Term;
  }
  resource::Groups kind;
  for (const Reduction& each : op.reductions) {
    cells.push_back(aggregate.schema().typeOf(each.output));
    kind.accumulators.push_back({each.reducer, each.separator});
  }
  const bool mayBeMany =
      groups > chooser.costs.thresholds.groupsInCache || chooser.options.reduction == Reduce::On;
  if (op.keys.size() == 1 && cells.front().type == Type::Term && mayBeMany)
    kind.array = chooser.catalog.declare(resource::GroupArray{}, cells, depth, groups).id;
  const Placed placed = chooser.catalog.declare(std::move(kind), std::move(cells), depth, groups);
  chooser.catalog.add(depth, choice::Group{std::move(input), op.keys, op.reductions, placed.id});
  return placed;
}

Decision chooseStored(Chooser& chooser, const Plan& plan, const Request& request) {
  const Placed table = store(chooser, plan, plan.schema().names(), request.given);
  Decision decision = readPlaced(chooser, table, plan, request);
  decision.rows = chooser.expectedRows(plan, request);
  return decision;
}

Decision chooseInPlaceOrStored(Chooser& chooser, const Plan& plan, const Request& request) {
  const Catalog& catalog = chooser.catalog;
  const double passes = catalog.isInvariant(plan) ? catalog.loops.back().expectedPasses : 1;
  const bool runsOnce = request.site.opensPipeline && passes == 1;
  const bool isStored =
      !runsOnce && !isLeaf(plan) && !catalog.readsRow(plan) &&
      !chooser.properties.mustStream(plan) &&
      (plan.isVolatile() || request.given.empty() ||
       chooser.model.evaluation(plan, request.given, request.site.calls * passes).isStored);
  return isStored ? chooseStored(chooser, plan, request) : chooser.choose(plan, request);
}

}  // namespace trivium::plan

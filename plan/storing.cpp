// What is not evaluated in place is computed in pipelines of its own, as early as it can be.

#include <algorithm>
#include <numeric>

#include "ir/build.h"
#include "ir/rename.h"
#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

Stored& Planner::tableOf(Stored& member) {
  if (member.asTable) return *member.asTable;
  const Layout layout = assembler_.resource(member.resource).layout;
  Lookup all{.source = member.resource, .estimatedRows = member.estimatedRows};
  Append append{assembler_.addResource({resource::Table{}, layout})};
  for (const Type type : layout) {
    all.outputs.push_back(assembler_.addRegister("cell", {type, type == Type::Term}));
    append.row.push_back(column(all.outputs.back()));
  }
  member.asTable = &addStored(append.target, member.cells, member.depth, member.estimatedRows);
  member.asTable->columns = member.columns;
  assembler_.addPipeline(member.depth, {.chain = {all, append}, .work = member.estimatedRows});
  assembler_.addStep(member.depth, Finish{append.target});
  return *member.asTable;
}

Stored& Planner::store(const Plan& plan, const std::vector<Var>& columns, const VarSet& asTerms,
                       std::optional<size_t> wantedDepth) {
  std::string key;
  if (plan.freeRelations().empty() && !plan.isVolatile() && !wantedDepth) {
    key = fingerprint(plan, columns);
    for (const Var& name : columns)
      key += asTerms.contains(name) && plan.schema().typeOf(name).type != Type::Term ? 't' : '-';
    if (shared_.contains(key)) return *shared_.at(key);
  }
  const size_t depth = wantedDepth.value_or(depthOf(plan));
  Flow flow;
  Append append{.row = cellsOf(emit(plan, flow, {.endsPipeline = true}), columns)};
  std::vector<CellType> cells;
  Layout layout;
  for (size_t i = 0; i < columns.size(); ++i) {
    cells.push_back(
        {asTerms.contains(columns[i]) ? Type::Term : assembler_.typeOf(append.row[i]).type,
         plan.schema().typeOf(columns[i]).nullable});
    layout.push_back(cells.back().type);
  }
  if (Stored* groups = groupsBehind(flow, append.row, cells, depth)) {
    if (!key.empty()) shared_.emplace(key, groups);
    return *groups;
  }
  if (layout.empty()) {
    layout = {Type::Term};
    append.row = {unbound()};
  }
  const ResourceId table = append.target = assembler_.addResource({resource::Table{}, layout});
  flow.add(std::move(append));
  if (depth > 0) assembler_.addStep(depth, Reset{table});  // Frees the last round's rows.
  assembler_.addPipeline(depth, std::move(flow));
  assembler_.addStep(depth, Finish{table});
  Stored& stored = addStored(table, std::move(cells), depth, estimator_.size(plan).rows);
  if (!key.empty()) shared_.emplace(key, &stored);
  return stored;
}

Stored* Planner::groupsBehind(const Flow& flow, const std::vector<Expr>& row,
                              const std::vector<CellType>& cells, size_t depth) {
  const auto* all = flow.chain.size() == 1 ? std::get_if<Lookup>(&flow.chain.front()) : nullptr;
  if (!all || !assembler_.resource(all->source).is<resource::Groups>()) return nullptr;
  std::vector<uint32_t> columns;
  for (size_t i = 0; i < row.size(); ++i) {
    const auto found = std::ranges::find(all->outputs, row[i], column);
    const auto number = static_cast<uint32_t>(found - all->outputs.begin());
    if (found == all->outputs.end() || std::ranges::count(columns, number) > 0 ||
        assembler_.typeOf(row[i]).type != cells[i].type)
      return nullptr;
    columns.push_back(number);
  }
  Stored& groups = addStored(all->source, cells, depth, all->estimatedRows);
  groups.columns = std::move(columns);
  return &groups;
}

Plan Planner::storeAsRelation(const Plan& plan, const std::vector<Var>& columns,
                              const VarSet& asTerms, std::optional<size_t> depth) {
  const Relation relation = relationFor("stored", plan, columns);
  sources_.insert_or_assign(relation.name, &store(plan, columns, asTerms, depth));
  estimator_.define(relation.name, estimator_.size(plan), columns, Role::Stored);
  return read(relation, columns);
}

Bindings Planner::emitStored(const Plan& plan, Flow& flow, const Request& request) {
  Stored& stored = store(plan, plan.schema().names(), namesOf(request.given));
  return readStored(stored, operandsFor(plan), estimator_.size(plan), flow, request);
}

Stored& Planner::addStored(ResourceId resource, std::vector<CellType> cells, size_t depth,
                           double rows) {
  std::vector<uint32_t> columns(cells.size());
  std::iota(columns.begin(), columns.end(), 0);
  return stored_.emplace_back(Stored{resource, std::move(columns), std::move(cells), depth, rows});
}

size_t Planner::depthOf(const Plan& plan) const {
  size_t depth = plan.isVolatile() && !loops_.empty() ? loops_.back().depth : 0;
  for (const RelationName& name : plan.freeRelations())
    depth = std::max(depth, std::get<Stored*>(sources_.at(name))->depth);
  return depth;
}

bool Planner::readsRow(const Plan& plan) const {
  return std::ranges::any_of(plan.freeRelations(), [&](const RelationName& name) {
    return !std::holds_alternative<Stored*>(sources_.at(name));
  });
}

}  // namespace trivium::plan

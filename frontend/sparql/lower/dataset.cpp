#include "frontend/sparql/lower/dataset.h"

#include <algorithm>
#include <set>

#include "ir/entail/merge.h"
#include "ir/terms.h"

namespace trivium::frontend::sparql {
namespace {

Plan scanOf(const TriplePattern& pattern, std::optional<Operand> graph) {
  return Plan(ir::Scan{pattern[0], pattern[1], pattern[2], std::move(graph)});
}

Plan noMatch(const TriplePattern& pattern, std::optional<Operand> graph = std::nullopt) {
  return ir::nothing(scanOf(pattern, std::move(graph)).schema());
}

const TemporaryGraphs& noGraphs() {
  static const TemporaryGraphs kNone;
  return kNone;
}

}  // namespace

Dataset::Dataset(Matcher matchDefault)
    : temporary_(noGraphs()), computedDefault_(std::move(matchDefault)), named_(std::in_place) {}

Dataset::Dataset(const std::vector<From>& clauses, const TemporaryGraphs& temporary,
                 PendingGraphs pending)
    : temporary_(temporary), pending_(std::move(pending)) {
  if (clauses.empty()) {
    merged_.emplace_back();
    return;
  }
  if (!clauses.front().keepsNamedGraphs) named_.emplace();
  std::set<std::pair<bool, std::optional<Term>>> seen;
  for (const From& from : clauses) {
    if (!seen.emplace(from.isNamed, from.graph).second) continue;
    if (from.isNamed) {
      named_->push_back(*from.graph);
    } else {
      merged_.push_back(from.graph);
    }
  }
}

Plan Dataset::match(const Term& graph, const TriplePattern& pattern) const {
  const auto found = temporary_.find(graph);
  if (found == temporary_.end()) return scanOf(pattern, graph);
  return Plan(ir::Read{found->second, {pattern.begin(), pattern.end()}});
}

Plan Dataset::matchTemporary(const Term& graph, const TriplePattern& pattern) const {
  const auto pending = pending_.find(graph);
  if (pending == pending_.end() || lists(graph)) return match(graph, pattern);
  return ir::join({pending->second, match(graph, pattern)});
}

Plan Dataset::forGraphNamedBy(const Term& parameter,
                              const std::function<Plan(const Term&)>& inTemporary,
                              const Plan& inStored) const {
  std::vector<Plan> parts;
  std::vector<Term> hiding;
  for (const auto& [name, relation] : temporary_) {
    parts.push_back(ir::ifAmong(parameter, {name}, inTemporary(name)));
    hiding.push_back(name);
  }
  const Plan listed = named_ ? ir::ifAmong(parameter, *named_, inStored) : inStored;
  parts.push_back(ir::unlessAmong(parameter, hiding, listed));
  return ir::unionOf(parts);
}

bool Dataset::lists(const Term& graph) const {
  return !named_ || std::count(named_->begin(), named_->end(), graph) > 0;
}

Plan Dataset::withoutHiddenGraphs(Plan stored, const Var& graph) const {
  std::vector<Expr> conditions;
  for (const auto& [name, relation] : temporary_) {
    conditions.push_back(negation(sameTerm(ir::column(graph), ir::constant(name))));
  }
  return ir::filter(std::move(stored), ir::allOf(conditions));
}

Plan Dataset::matchDefault(const TriplePattern& pattern) const {
  if (computedDefault_) return computedDefault_(pattern);
  if (merged_.empty()) return noMatch(pattern);
  std::vector<Plan> parts;
  std::vector<ir::Scan> stored;
  for (const std::optional<Term>& graph : merged_) {
    if (graph && temporary_.contains(*graph)) {
      parts.push_back(match(*graph, pattern));
    } else {
      stored.push_back({pattern[0], pattern[1], pattern[2], graph});
    }
  }
  if (!stored.empty()) parts.push_back(ir::rdfs::mergeOf(stored));
  return parts.size() == 1 ? parts.front() : ir::distinct(ir::unionOf(parts));
}

Plan Dataset::matchNamed(const Term& graph, const TriplePattern& pattern) const {
  if (isParameter(graph)) {
    return forGraphNamedBy(
        graph, [&](const Term& name) { return matchTemporary(name, pattern); },
        scanOf(pattern, graph));
  }
  if (temporary_.contains(graph)) return matchTemporary(graph, pattern);
  return lists(graph) ? match(graph, pattern) : noMatch(pattern);
}

Plan Dataset::matchAnyNamed(const Var& graph, const TriplePattern& pattern) const {
  const Plan stored = withoutHiddenGraphs(scanOf(pattern, graph), graph);
  std::vector<Plan> parts = {named_ ? ir::join({valuesOf(graph, *named_), stored}) : stored};
  for (const auto& [name, relation] : temporary_) {
    if (lists(name)) parts.push_back(ir::extend(match(name, pattern), graph, ir::constant(name)));
  }
  return ir::unionOf(parts);
}

Plan Dataset::names(const Var& column) const {
  if (named_) return valuesOf(column, *named_);
  std::vector<Plan> parts = {withoutHiddenGraphs(Plan(ir::Graphs{column}), column)};
  for (const auto& [name, relation] : temporary_) {
    parts.push_back(ir::join({existence(name), valuesOf(column, {name})}));
  }
  return ir::unionOf(parts);
}

Plan Dataset::existenceOfStored(const Term& graph) const {
  const Var column = ir::freshName("graph");
  const Plan stored =
      named_ ? ir::unit() : ir::instantiate(Plan(ir::Graphs{column}), {column}, {graph});
  return isParameter(graph) || lists(graph) ? stored : ir::nothing();
}

Plan Dataset::existence(const Term& graph) const {
  if (const auto pending = pending_.find(graph); pending != pending_.end()) {
    return ir::distinct(ir::unionOf({pending->second, existenceOfStored(graph)}));
  }
  if (temporary_.contains(graph)) return ir::unit();
  if (!isParameter(graph)) return existenceOfStored(graph);
  return forGraphNamedBy(
      graph, [&](const Term& name) { return existence(name); }, existenceOfStored(graph));
}

Plan ActiveGraph::match(const TriplePattern& pattern) const {
  if (!graph_) return dataset_->matchDefault(pattern);
  if (column()) return dataset_->matchAnyNamed(*column(), pattern);
  return dataset_->matchNamed(std::get<Term>(*graph_), pattern);
}

Plan ActiveGraph::perGraph(Plan plan) const {
  if (!column() || plan.schema().has(*column())) return plan;
  return ir::join({dataset_->names(*column()), std::move(plan)});
}

Plan ActiveGraph::unite(std::vector<Plan> plans) const {
  const auto variesByGraph = [&](const Plan& plan) { return plan.schema().has(*column()); };
  if (column() && std::any_of(plans.begin(), plans.end(), variesByGraph)) {
    for (Plan& plan : plans) plan = perGraph(plan);
  }
  return ir::unionOf(plans);
}

Plan ActiveGraph::project(Plan plan, std::vector<Var> columns) const {
  if (column() && plan.schema().has(*column())) columns.push_back(*column());
  return ir::project(std::move(plan), columns);
}

}  // namespace trivium::frontend::sparql

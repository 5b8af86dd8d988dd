// Grouping and the solution modifiers, in the order of SPARQL 1.1, 18.2.4 and 18.2.5.

#include <algorithm>

#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::sparql {
namespace {

std::vector<Var> lowerKeys(const Query& query, Evaluation& rows) {
  std::vector<Var> keys;
  for (const auto& [value, alias] : query.groupKeys) {
    if (alias) rows.assign(alias->name, value);
    const Var key = alias ? alias->name : rows.columnFor(value);
    if (std::ranges::count(keys, key) == 0) keys.push_back(key);
  }
  return keys;
}

ir::Reduction lowerAggregate(const Aggregate& aggregate, const Query& query, Evaluation& rows) {
  ir::Reduction reduction{ir::freshName(std::string(nameOf(aggregate.reducer))), aggregate.reducer};
  if (concatenates(aggregate.reducer)) reduction.separator = aggregate.separator;
  if (!aggregate.arguments.empty()) {
    reduction.input = rows.columnFor(aggregate.arguments.front());
    if (aggregate.isDistinct) reduction.distinctOn = {*reduction.input};
  } else if (aggregate.isDistinct) {
    reduction.distinctOn = columnsFor(variablesInScope(query.pattern), rows.plan());
    // Solutions without variables are all the same.
    if (reduction.distinctOn.empty())
      reduction.distinctOn = {rows.columnFor({Term::boolean(true)})};
  }
  return reduction;
}

/// The column of `reduction` among `reductions`, to which it is added unless it has a twin there.
Var outputFor(ir::Reduction reduction, std::vector<ir::Reduction>& reductions) {
  const auto meaning = [](const ir::Reduction& each) {
    return std::tie(each.reducer, each.input, each.distinctOn, each.separator);
  };
  for (const ir::Reduction& known : reductions) {
    if (meaning(known) == meaning(reduction)) return known.output;
  }
  return reductions.emplace_back(std::move(reduction)).output;
}

/// The variables of the pattern that HAVING and ORDER BY use without grouping or aggregating them.
/// Each stands for a sample from its group.
std::vector<Var> sampledColumns(const Query& query, const Plan& rows) {
  VariableList used;
  for (const Expression* expression : resultExpressionsOf(query)) {
    used.add(unaggregatedVariables(*expression));
  }
  VariableList provided = variablesBeforeSelect(query);
  for (const Selected& selected : query.selected) provided.add(selected.variable);
  std::vector<Var> columns = columnsFor(used, rows);
  std::erase_if(columns, [&](const Var& name) { return provided.contains(name); });
  return columns;
}

/// Under `GRAPH ?g` each graph has its own groups, and without keys one group even if it is empty.
Plan aggregatePerGraph(ir::Aggregate aggregate, const ActiveGraph& graph) {
  if (!graph.column()) return Plan(std::move(aggregate));
  if (!aggregate.keys.empty()) {
    aggregate.keys.push_back(*graph.column());
    return Plan(std::move(aggregate));
  }
  return reuse(aggregate.input, [&](const Plan& rows) {
    const Plan emptyGraphs = matching(ir::ApplyKind::Anti, graph.perGraph(ir::unit()), rows);
    const Plan ofNothing(ir::Aggregate{ir::nothing(rows.schema()), {}, aggregate.reductions});
    return ir::unionOf({Plan(ir::Aggregate{rows, {*graph.column()}, aggregate.reductions}),
                        ir::join({emptyGraphs, ofNothing})});
  });
}

Evaluation grouped(Plan input, const Query& query, const Scope& scope) {
  Evaluation rows(scope.graph.perGraph(std::move(input)), scope);
  std::vector<Var> keys = lowerKeys(query, rows);
  std::vector<ir::Reduction> reductions;
  Evaluation::Aggregates columns;
  for (const Expression* expression : resultExpressionsOf(query)) {
    for (const Expression* each : aggregatesIn(*expression)) {
      columns[each] =
          outputFor(lowerAggregate(std::get<Aggregate>(each->form), query, rows), reductions);
    }
  }
  std::map<Var, Var> samples;
  for (const Var& name : sampledColumns(query, rows.plan())) {
    reductions.push_back({ir::freshName(name), Reducer::Sample, name});
    samples.emplace(reductions.back().output, name);
  }
  const Plan groups =
      aggregatePerGraph({rows.plan(), std::move(keys), std::move(reductions)}, scope.graph);
  return {ir::rename(groups, samples), scope, std::move(columns)};
}

void addSelected(Evaluation& rows, const Query& query) {
  const VariableList inputs = query.reusesNames ? variablesBeforeSelect(query) : VariableList();
  // All expressions see the incoming value of a name, so the new one waits in another column.
  std::map<Var, Var> waiting;
  for (const auto& [variable, value] : query.selected) {
    if (!value) continue;
    const Var& name = variable.name;
    rows.assign(inputs.contains(name) ? waiting[name] = ir::freshName(name) : name, *value);
  }
  for (const auto& [name, column] : waiting) rows.replace(name, column);
}

/// The solutions as ORDER BY sees them.
Evaluation beforeOrder(const Query& query, const Scope& scope) {
  const Plan matched = scope.lateralRow ? lowerLateral(query.pattern, *scope.lateralRow, scope)
                                        : lowerGroup(query.pattern, scope);
  Evaluation rows =
      findGrouping(query) ? grouped(matched, query, scope) : Evaluation(matched, scope);

  std::vector<const Expression*> having;
  having.reserve(query.having.size());
  for (const Expression& condition : query.having) having.push_back(&condition);
  rows.filter(having);
  for (const Values& values : query.values) rows.join(lowerValues(values, scope));
  addSelected(rows, query);
  return rows;
}

std::vector<ir::SortKey> lowerSortKeys(Evaluation& rows, const Query& query) {
  std::vector<ir::SortKey> keys;
  keys.reserve(query.sortKeys.size());
  for (const SortKey& key : query.sortKeys) {
    keys.push_back({rows.columnFor(key.value), key.isDescending});
  }
  return keys;
}

Plan sliced(Plan plan, const Query& query, const ActiveGraph& graph) {
  if (!query.limit && query.offset == 0 && !query.counts) return plan;
  ir::Slice slice{
      .input = plan, .offset = query.offset, .limit = query.limit, .counts = query.counts};
  if (graph.column() && plan.schema().has(*graph.column())) slice.per = {*graph.column()};
  return Plan(std::move(slice));
}

Plan lowerSolutions(const Query& query, const Scope& scope, bool showsOrder) {
  Evaluation rows = beforeOrder(query, scope);
  // Without a slice, order shows only in a SELECT, and never in the rounds of a recursion.
  showsOrder &= query.form == Query::Form::Select && !rows.plan().reads(scope.growing);
  Plan plan = rows.plan();
  if (!query.sortKeys.empty() && (query.slice || showsOrder)) {
    std::vector<ir::SortKey> keys = lowerSortKeys(rows, query);
    plan = Plan(ir::Order{rows.plan(), std::move(keys)});
  }
  plan = scope.graph.project(plan, columnsFor(resultVariables(query), plan));
  return sliced(query.isDistinct ? ir::distinct(plan) : plan, query, scope.graph);
}

}  // namespace

Plan lowerSolutions(const Query& query, const Scope& scope) {
  return lowerSolutions(query, scope, /*showsOrder=*/true);
}

Unsorted lowerUnsorted(const Query& query, const Scope& scope, bool keepsKeys) {
  VariableList variables = resultVariables(query);
  if (!keepsKeys || query.sortKeys.empty()) {
    return {projectOn(lowerSolutions(query, scope, /*showsOrder=*/false), variables)};
  }
  Evaluation rows = beforeOrder(query, scope);
  const std::vector<ir::SortKey> keys = lowerSortKeys(rows, query);
  const std::vector<Var> selected = columnsFor(variables, rows.plan());
  for (const ir::SortKey& key : keys) variables.add({.name = key.column});

  Plan plan = ir::project(rows.plan(), columnsFor(variables, rows.plan()));
  if (query.isDistinct) {
    // Of rows that differ only in keys that are not selected, the first one stays.
    plan = plan.schema().size() == selected.size()
               ? ir::distinct(plan)
               : Plan(ir::Slice{Plan(ir::Order{plan, keys}), 0, 1, selected});
  }
  if (query.slice) plan = sliced(Plan(ir::Order{plan, keys}), query, scope.graph);
  return {projectOn(plan, variables), keys};
}

}  // namespace trivium::frontend::sparql

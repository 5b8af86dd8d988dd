#include "frontend/sparql/lower/lower.h"

#include <algorithm>

#include "frontend/sparql/check/check.h"
#include "frontend/sparql/lower/lower_template.h"
#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::sparql {
namespace {

TripleColumns freshTripleColumns() {
  return {ir::freshName("s"), ir::freshName("p"), ir::freshName("o")};
}

bool makesBlankNodes(const Clause& clause) { return !blanksIn(clause.body.constructed).empty(); }

/// Enters the clause's graph in `known`. Returns what puts its definition around a plan.
/// `evaluation` has one row, by which blank nodes differ from those of other evaluations.
PlanFunction lowerClause(const Clause& clause, Definitions& known, const Plan& evaluation,
                         Reporter& reporter) {
  const Term& name = clause.graph.term;
  TemporaryGraphs& temporary = known.graphs;
  const TripleColumns triple = freshTripleColumns();
  const Plan start = Dataset({}, temporary).matchNamed(name, {triple[0], triple[1], triple[2]});
  const ir::Relation relation{ir::freshName("graph"), std::vector<ir::CellType>(3)};
  temporary.insert_or_assign(name, relation);
  known.pending.erase(name);

  const Dataset dataset(clause.body.dataset, temporary, known.pending);
  Plan solutions = lowerSolutions(
      clause.body, {reporter, ActiveGraph(dataset), std::nullopt, relation.name, known.tables});
  if (makesBlankNodes(clause)) solutions = ir::join({evaluation, solutions});
  // A solution that comes up again, in any round, must give the same node.
  const auto makeBlank = [&](size_t number) {
    std::vector<Expr> identity = {ir::constant(name), ir::constant(Term::integer(number))};
    for (const ir::Column& each : solutions.schema()) identity.push_back(ir::column(each.name));
    return ir::call(Function::Skolem, std::move(identity));
  };
  const std::vector<Var> columns(triple.begin(), triple.end());
  const Plan made = lowerTemplate(clause.body.constructed, solutions, makeBlank, triple, temporary);

  if (isRecursive(clause)) {
    std::optional<ir::RoundLimit> maxRounds = clause.maxRounds;
    if (maxRounds) maxRounds->warning = warningAtBound(clause, reporter);
    return [member = ir::Member{relation, columns, start, made}, maxRounds](const Plan& body) {
      return Plan(ir::Fixpoint{{member}, maxRounds, body});
    };
  }
  const Plan value = ir::distinct(ir::unionOf({start, made}));
  temporary.at(name).cells = ir::cellTypesOf(value, columns);
  return [=](const Plan& body) { return Plan(ir::Let{relation.name, columns, value, body}); };
}

/// Enters the graphs of all `clauses` in `known`, and returns what defines them around a plan.
PlanFunction lowerClauses(const std::vector<Clause>& clauses, Definitions& known,
                          Reporter& reporter) {
  std::vector<PlanFunction> definitions;
  Plan evaluation = ir::unit();
  // A procedure may evaluate one clause many times, and have others of the same name.
  if (known.tables && std::ranges::any_of(clauses, makesBlankNodes)) {
    const Var column = ir::freshName("evaluation");
    const Plan value = ir::extend(ir::unit(), column, ir::call(Function::FreshBlank));
    evaluation = define(column, value, {column}, definitions);
  }
  for (const Clause& clause : clauses)
    definitions.push_back(lowerClause(clause, known, evaluation, reporter));
  return [=](const Plan& body) { return enclosed(definitions, body); };
}

/// Enters the named subqueries in `tables`, and returns what defines them around a plan.
PlanFunction lowerNamedQueries(const Query& query, const Scope& scope, Tables& tables) {
  std::vector<PlanFunction> definitions;
  for (const auto& [name, named] : query.named) {
    const Plan rows = lowerUnsorted(*named, scope, /*keepsKeys=*/false).rows;
    tables.insert_or_assign(name, define("named", rows, rows.schema().names(), definitions));
  }
  return [=](const Plan& body) { return enclosed(definitions, body); };
}

ir::Query lowerSelect(const Query& query, Plan solutions) {
  std::vector<ir::Output> outputs;
  for (const Variable& variable : resultVariables(query).asWritten()) {
    if (variable.value)
      solutions = ir::extend(solutions, variable.name, ir::constant(*variable.value));
    outputs.push_back({variable.name, variable.name});
  }
  return {std::move(solutions), ResultForm::Solutions, std::move(outputs)};
}

Plan describedResources(const Query& query, const Plan& solutions, const Var& resource) {
  std::vector<Node> nodes = query.described;
  if (query.star) {
    for (const Variable& variable : resultVariables(query)) nodes.emplace_back(variable);
  }
  std::vector<Term> constants;
  std::vector<Var> columns;
  for (const Node& node : nodes) {
    if (const Term* term = termOf(node)) {
      constants.push_back(*term);
    } else if (const Var& name = std::get<Variable>(node).name; solutions.schema().has(name)) {
      columns.push_back(name);
    }
  }
  const auto collect = [&](const Plan& rows) {
    std::vector<Plan> parts = {valuesOf(resource, constants)};
    for (const Var& name : columns) {
      parts.push_back(ir::select(ir::filter(rows, isBound(name)), {{resource, ir::column(name)}}));
    }
    return ir::unionOf(parts);
  };
  return columns.size() > 1 ? ir::share(solutions, collect) : collect(solutions);
}

/// The triples about each resource, and about the blank nodes that those lead to.
Plan lowerDescribe(const Query& query, const Plan& solutions, const ActiveGraph& graph,
                   const TripleColumns& triple) {
  const Var& subject = triple[0];
  const Expr object = ir::column(triple[2]);
  const Plan triples = graph.match({subject, triple[1], triple[2]});
  const Plan resources =
      ir::fixpoint(describedResources(query, solutions, subject), [&](const Plan& soFar) {
        const Plan leads =
            ir::filter(ir::join({soFar, triples}), ir::call(Function::IsBlank, {object}));
        return ir::select(leads, {{subject, object}});
      });
  return ir::join({resources, triples});
}

ir::Query lowerQuery(const Query& query, const Definitions& known, Reporter& reporter) {
  const TemporaryGraphs& temporary = known.graphs;
  const Dataset dataset(query.dataset, temporary, known.pending);
  Tables tables = known.tables ? *known.tables : Tables();
  const Scope scope{.reporter = reporter, .graph = ActiveGraph(dataset), .tables = &tables};
  const PlanFunction withNamed = lowerNamedQueries(query, scope, tables);
  const Plan solutions = withNamed(lowerSolutions(query, scope));
  if (query.form == Query::Form::Select) return lowerSelect(query, solutions);
  if (query.form == Query::Form::Ask) return {ir::project(solutions, {}), ResultForm::Boolean};

  const TripleColumns triple = freshTripleColumns();
  const auto makeBlank = [](size_t /*number*/) { return ir::call(Function::FreshBlank); };
  const Plan triples =
      query.form == Query::Form::Describe
          ? lowerDescribe(query, solutions, scope.graph, triple)
          : ir::distinct(lowerTemplate(query.constructed, solutions, makeBlank, triple, temporary));
  return {triples, ResultForm::Triples, {{"s", triple[0]}, {"p", triple[1]}, {"o", triple[2]}}};
}

}  // namespace

ir::Query lower(const Request& request, Reporter& reporter) {
  if (const auto* update = std::get_if<Update>(&request)) {
    reporter.fail(update->span, "this is a SPARQL Update, which cannot be run as a query",
                  "run it on a store with `trivium update`");
  }
  return lower(std::get<RecursiveQuery>(request), {}, reporter);
}

ir::Query lower(const RecursiveQuery& query, Definitions known, Reporter& reporter) {
  const PlanFunction withClauses = lowerClauses(query.clauses, known, reporter);
  ir::Query lowered = lowerQuery(query.query, known, reporter);
  lowered.plan = withClauses(lowered.plan);
  return lowered;
}

Unsorted lowerTable(const RecursiveQuery& query, Definitions known, bool keepsKeys,
                    Reporter& reporter) {
  const PlanFunction withClauses = lowerClauses(query.clauses, known, reporter);
  const Dataset dataset(query.query.dataset, known.graphs, known.pending);
  Tables tables = known.tables ? *known.tables : Tables();
  const Scope scope{.reporter = reporter, .graph = ActiveGraph(dataset), .tables = &tables};
  const PlanFunction withNamed = lowerNamedQueries(query.query, scope, tables);
  Unsorted table = lowerUnsorted(query.query, scope, keepsKeys);
  table.rows = withClauses(withNamed(table.rows));
  return table;
}

}  // namespace trivium::frontend::sparql

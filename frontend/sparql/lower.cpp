#include "frontend/sparql/lower.h"

#include <algorithm>

#include "frontend/sparql/check.h"
#include "frontend/sparql/lower_template.h"
#include "frontend/sparql/lowering.h"

namespace trivium::frontend::sparql {
namespace {

TripleColumns freshTripleColumns() {
  return {ir::freshName("s"), ir::freshName("p"), ir::freshName("o")};
}

/// Enters the clause's graph in `temporary`. Returns what puts its definition around a plan.
PlanFunction lowerClause(const Clause& clause, TemporaryGraphs& temporary, Reporter& reporter) {
  const Term& name = clause.graph.term;
  const ir::Relation relation{ir::freshName("graph"), std::vector<ir::CellType>(3)};
  temporary.emplace(name, relation);

  const Dataset dataset(clause.body.dataset, temporary);
  const Plan solutions =
      lowerSolutions(clause.body, {reporter, ActiveGraph(dataset), std::nullopt, relation.name});
  // A solution that comes up again, in any round, must give the same node.
  const auto makeBlank = [&](size_t number) {
    std::vector<Expr> identity = {ir::constant(name), ir::constant(Term::integer(number))};
    for (const ir::Column& each : solutions.schema()) identity.push_back(ir::column(each.name));
    return ir::call(Function::Skolem, std::move(identity));
  };
  const TripleColumns triple = freshTripleColumns();
  const std::vector<Var> columns(triple.begin(), triple.end());
  const Plan made = lowerTemplate(clause.body.constructed, solutions, makeBlank, triple, temporary);
  const Plan stored(ir::Scan{triple[0], triple[1], triple[2], name});

  if (isRecursive(clause)) {
    return [member = ir::Member{relation, columns, stored, made}, maxRounds = clause.maxRounds](
               const Plan& body) { return Plan(ir::Fixpoint{{member}, maxRounds, body}); };
  }
  const Plan value = ir::distinct(ir::unionOf({stored, made}));
  temporary.at(name).cells = ir::relationFor(relation.name, value, columns).cells;
  return [=](const Plan& body) { return Plan(ir::Let{relation.name, columns, value, body}); };
}

ir::Query lowerSelect(const Query& query, Plan solutions) {
  std::vector<ir::Output> outputs;
  const VariableList inScope = resultVariables(query);
  std::vector<Variable> variables(inScope.begin(), inScope.end());
  // As they are written, though the triples inside `[ … ]` come before the one around them.
  std::ranges::sort(variables, {}, [](const Variable& variable) { return variable.span.offset; });
  for (const Variable& variable : variables) {
    if (variable.value)
      solutions = ir::extend(solutions, variable.name, ir::constant(*variable.value));
    outputs.push_back({variable.name, variable.name});
  }
  return {std::move(solutions), ir::ResultForm::Solutions, std::move(outputs)};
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

ir::Query lowerQuery(const Query& query, const TemporaryGraphs& temporary, Reporter& reporter) {
  const Dataset dataset(query.dataset, temporary);
  const Scope scope{reporter, ActiveGraph(dataset)};
  const Plan solutions = lowerSolutions(query, scope);
  if (query.form == Query::Form::Select) return lowerSelect(query, solutions);
  if (query.form == Query::Form::Ask) return {ir::project(solutions, {}), ir::ResultForm::Boolean};

  const TripleColumns triple = freshTripleColumns();
  const auto makeBlank = [](size_t /*number*/) { return ir::call(Function::FreshBlank); };
  const Plan triples =
      query.form == Query::Form::Describe
          ? lowerDescribe(query, solutions, scope.graph, triple)
          : ir::distinct(lowerTemplate(query.constructed, solutions, makeBlank, triple, temporary));
  return {triples, ir::ResultForm::Triples, {{"s", triple[0]}, {"p", triple[1]}, {"o", triple[2]}}};
}

}  // namespace

ir::Query lower(const Request& request, Reporter& reporter) {
  if (const auto* update = std::get_if<Update>(&request)) {
    reporter.fail(update->span, "this is a SPARQL Update, which cannot be run as a query",
                  "run it on a store with `trivium update`");
  }
  const auto& [clauses, query] = std::get<RecursiveQuery>(request);
  TemporaryGraphs temporary;
  std::vector<PlanFunction> definitions;
  definitions.reserve(clauses.size());
  for (const Clause& clause : clauses)
    definitions.push_back(lowerClause(clause, temporary, reporter));

  ir::Query lowered = lowerQuery(query, temporary, reporter);
  for (; !definitions.empty(); definitions.pop_back())
    lowered.plan = definitions.back()(lowered.plan);
  return lowered;
}

}  // namespace trivium::frontend::sparql

#include "frontend/sparql/lower/lower_guest.h"

#include <fmt/core.h>

#include "frontend/common/lateral.h"
#include "frontend/common/names.h"
#include "ir/entail/default_graph.h"
#include "ir/rename.h"

namespace trivium::frontend::sparql {

Plan GuestLowering::joined(const Plan& rows, const Guest& guest) {
  std::map<Term, Var> parameters;
  for (const Variable& input : guest.inputs) {
    if (!rows.schema().has(input.name)) {
      scope_.reporter.fail(input.span,
                           fmt::format("`${}` is no parameter, and nothing before it binds `?{}`",
                                       input.name, input.name),
                           "put the pattern that binds it earlier in the same group");
    }
    parameters.emplace(Names::lentAs(input.name), input.name);
  }
  ActiveGraph graph = scope_.graph;
  if (const Var* column = graph.column())
    graph = ActiveGraph(graph.dataset(),
                        parameters.emplace(Names::lentAs(*column), *column).first->first);

  // The names of its columns are its own.
  const ir::Query query = ir::withFreshNames(guest.query);
  const Plan plan = ir::replaceDefaultGraph(query.plan, [&](const ir::Scan& scan) {
    return graph.match({scan.subject, scan.predicate, scan.object});
  });
  Selection columns;
  std::vector<Var> names;
  std::vector<Operand> operands;
  const auto add = [&](const Expr& value, Operand operand) {
    columns.emplace_back(names.emplace_back(ir::freshName("output")), value);
    operands.push_back(std::move(operand));
  };
  for (size_t at = 0; at < guest.outputs.size(); ++at) {
    const Variable& variable = guest.outputs[at];
    const Var& column = query.outputs[at].column;
    const bool isPath =
        plan.schema().has(column) && plan.schema().typeOf(column).type == Type::Path;
    add(isPath ? ir::call(Function::PathText, {ir::column(column)}) : ir::column(column),
        operandOf(variable));
    if (isPath && !paths_.contains(variable.name))
      add(ir::column(column), paths_[variable.name] = ir::freshName("terms"));
  }
  return joinWithParameters(scope_.graph.perGraph(rows), parameters,
                            ir::instantiate(ir::select(plan, columns), names, operands));
}

Plan GuestLowering::unnested(const Plan& rows, const Unnest& unnest) const {
  const auto path = paths_.find(unnest.path.name);
  if (path == paths_.end()) {
    scope_.reporter.fail(
        unnest.path.span,
        fmt::format("UNNEST needs a path, and no RDFPATH or TRIAL before it binds one to `?{}`",
                    unnest.path.name),
        "put UNNEST into the same group as the query that finds the path");
  }
  const Var position = ir::freshName("position"), term = ir::freshName("term");
  Evaluation evaluation(Plan(ir::Unnest{rows, path->second, position, term}), scope_);
  evaluation.assign(unnest.position.name, {Variable{.name = position}});
  evaluation.assign(unnest.term.name, {Variable{.name = term}});
  return evaluation.plan();
}

Plan GuestLowering::withoutHiddenColumns(Plan rows) const {
  for (const auto& [variable, column] : paths_) rows = without(rows, column);
  return rows;
}

}  // namespace trivium::frontend::sparql

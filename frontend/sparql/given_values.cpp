#include "frontend/sparql/given_values.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/characters.h"
#include "frontend/settle.h"
#include "frontend/sparql/walker.h"
#include "ir/build.h"

namespace trivium::frontend::sparql {
namespace {

ir::Plan awaitedRows(const ValueTable& table, Names& names) {
  std::vector<ValueColumn> columns;
  ir::Read read{{kGivenValuesName}};
  for (size_t at = 0; at < table.variables.size(); ++at) {
    const bool mayBeUndefined = std::ranges::any_of(
        table.rows, [&](const auto& row) { return at >= row.size() || row[at].empty(); });
    columns.push_back({table.variables[at], mayBeUndefined});
    read.relation.cells.push_back({.nullable = mayBeUndefined});
    read.operands.emplace_back(table.variables[at]);
  }
  read.relation.cells.emplace_back();
  read.operands.emplace_back(ir::freshName("number"));
  names.awaitValues(std::move(columns));
  return ir::project(ir::Plan(std::move(read)), table.variables);
}

}  // namespace

void useValues(Query& query, const ValueTable& table, Reading& reading) {
  if (table.variables.empty())
    throw Error({.message = fmt::format("{} has no columns", table.name)});
  VariableList known = mentionedVariables({Subquery{std::make_shared<const Query>(query)}});
  for (const Selected& selected : query.selected) known.add(selected.variable);
  for (const Triple& triple : query.constructed) known.add(mentionedVariables({triple}));
  for (const Node& node : query.described)
    known.add(mentionedVariables({Triple{node, node, node}}));
  const VariableList joined = variablesBeforeSelect(query),
                     matched = variablesInScope(query.pattern);

  Values values;
  for (const std::string& name : table.variables) {
    if (name.empty() || !hasOnlyVariableCharacters(name))
      throw Error({.message = fmt::format("the column `{}` of {} is not the name of a variable",
                                          name, table.name),
                   .help = "use letters, digits and `_`"});
    const Span end{reading.source.text.size(), 0};
    const Variable& column = values.variables.emplace_back(
        Variable{.name = name, .span = end, .value = reading.names.findParameter(name, end)});
    if (!known.contains(name)) {
      reading.reporter.warn(
          {.message = fmt::format("the query does not use `?{}`, a column of {}", name, table.name),
           .help = known.suggestFor(column)});
    } else if (matched.contains(name) && !joined.contains(name)) {
      reading.reporter.warn(
          {.message =
               fmt::format("{} is joined after grouping, which leaves no `?{}` for it to restrict",
                           table.name, name),
           .help = "group by that variable too"});
    }
  }
  if (reading.isPostponed) {
    values.given = awaitedRows(table, reading.names);
  } else {
    values.rows = termsIn(table, reading.names.prefixes(), reading.names.options().baseIri);
  }
  query.values.push_back(std::move(values));
}

}  // namespace trivium::frontend::sparql

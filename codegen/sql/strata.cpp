// A program of many relations, each of which becomes a table.

#include <fmt/format.h>

#include "codegen/sql/translator.h"

namespace trivium::sql {

Program translate(const ir::Program& program, const SqlOptions& options) {
  return Translator(ir::UnknownData(), options, std::nullopt).translate(program);
}

Program Translator::translate(const ir::Program& program) && {
  std::map<ir::RelationName, Stored> finished;
  const auto declare = [&](const ir::Declared& relation) {
    Stored table{newName(relation.name), std::vector(relation.width, Kind::Term)};
    return finished.emplace(relation.name, std::move(table)).first->second.table;
  };
  for (const ir::Declared& input : program.inputs) program_.inputs[input.name] = declare(input);
  for (const ir::Stratum& stratum : program.strata) {
    // The names within one stratum mean nothing to the next.
    relations_.clear();
    for (const ir::RelationName& name : stratum.query.plan.freeRelations())
      relations_.emplace(name, finished.at(name));
    std::vector<ir::Var> columns;
    columns.reserve(stratum.query.outputs.size());
    for (const ir::Output& output : stratum.query.outputs) columns.push_back(output.column);
    std::string rows =
        filling(stratum.query.plan, columns, std::vector(columns.size(), Kind::Term));
    const std::string all =
        stratum.hasSelector() ? newName("stratum") : declare(stratum.defines[0]);
    blocks_.front().emplace_back(Store{all, std::move(rows)});
    if (!stratum.hasSelector()) continue;
    for (size_t position = 0; position < stratum.defines.size(); ++position) {
      const ir::Declared& relation = stratum.defines[position];
      const Cell selector = expressions_.constant(Term::integer(static_cast<int64_t>(position)));
      const Select own{.from = all, .where = {"c0 = " + selector.sql}};
      std::vector<Cell> cells;
      while (cells.size() < relation.width) cells.push_back({columnName(cells.size() + 1)});
      blocks_.front().emplace_back(Store{declare(relation), own.table(cells)});
    }
  }
  for (const ir::RelationName& name : program.outputs)
    program_.outputs[name] = finished.at(name).table;
  program_.steps = std::move(blocks_.front());
  program_.constants = expressions_.constants();
  return std::move(program_);
}

}  // namespace trivium::sql

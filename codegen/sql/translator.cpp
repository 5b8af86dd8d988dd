#include "codegen/sql/translator.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/build.h"
#include "ir/rename.h"
#include "ir/traverse.h"
#include "support/text.h"

namespace trivium::sql {

using namespace ir;

Program translate(const Query& query, const Statistics& statistics, const SqlOptions& options,
                  const std::optional<Reductions>& reductions) {
  return Translator(statistics, options, reductions).translate(query);
}

Program Translator::translate(const Query& query) && {
  forEachPlan(query.plan, [](const Plan& part) {
    if (const auto* call = part.getIf<External>()) emit(*call, part);
  });
  const Select rows = emit(query.plan);
  std::vector<Cell> columns;
  for (const Output& output : query.outputs) {
    const Cell cell = cellOf(rows.cells, output.column);
    columns.push_back(as(commonKind(Kind::Term, cell.kind), cell));
    program_.headers.push_back(output.header);
  }
  program_.form = query.form;
  program_.result = rows.table(columns);
  if (query.form == ResultForm::Boolean) {
    program_.result += "\nLIMIT 1";
  } else if (!rows.order.empty()) {
    program_.result += "\n" + rows.orderBy();
  }
  program_.steps = std::move(blocks_.front());
  program_.constants = expressions_.constants();
  return std::move(program_);
}

Select Translator::emit(const Plan& plan) {
  return std::visit([&](const auto& op) { return this->emit(op, plan); }, plan.node());
}

/// A hint may be a user's text, of which only letters are safe in a statement.
std::string Translator::newName(const std::string& hint) {
  std::string stem = asciiLower(stemOf(hint));
  std::erase_if(stem, [](char c) { return c < 'a' || c > 'z'; });
  return fmt::format("{}_{}", stem.empty() ? "t" : stem, ++names_);
}

Select Translator::over(const std::string& source, const std::vector<Var>& names,
                        const std::vector<Cell>& cells) {
  const std::string alias = fmt::format("t{}", ++names_);
  Select rows{.from = source + " " + alias};
  for (size_t i = 0; i < names.size(); ++i)
    rows.cells.emplace(names[i],
                       Cell{alias + "." + columnName(i), cells[i].kind, cells[i].nullable});
  return rows;
}

Select Translator::nested(const Select& rows, const std::string& tail, bool isDistinct) {
  const std::vector<Cell> cells = rows.cellsOf(rows.names());
  Select outer = over(parenthesized(rows.table(cells, isDistinct) + tail), rows.names(), cells);
  outer.order = rows.order;
  return outer;
}

Select Translator::stored(const Select& rows, size_t depth) {
  const std::vector<Cell> cells = rows.cellsOf(rows.names());
  const std::string table = newName("stage");
  blocks_[depth].emplace_back(Store{table, rows.table(cells)});
  Select outer = over(table, rows.names(), cells);
  outer.order = rows.order;
  return outer;
}

std::string Translator::filling(const Plan& rows, const std::vector<Var>& columns,
                                const std::vector<Kind>& kinds, bool isDistinct) {
  const Select select = emit(rows);
  std::vector<Cell> cells = select.cellsOf(columns);
  for (size_t i = 0; i < cells.size(); ++i) cells[i] = as(kinds[i], cells[i]);
  return select.table(cells, isDistinct);
}

Stored Translator::store(const Plan& plan, const std::vector<Var>& columns,
                         const std::optional<VarSet>& keys) {
  Stored table{.depth = depthOf(plan)};
  std::vector<std::string> keyColumns;
  std::string identity = fingerprint(plan, columns) + (keys ? "kept" : "");
  for (size_t i = 0; i < columns.size(); ++i) {
    table.kinds.push_back(kindOf(plan.schema().typeOf(columns[i]).type));
    if (keys && keys->contains(columns[i])) identity += keyColumns.emplace_back(columnName(i));
  }
  const bool isShareable = plan.freeRelations().empty() && !plan.isVolatile();
  if (isShareable && shared_.contains(identity)) return shared_.at(identity);
  table.table = newName(keys ? "invariant" : "shared");
  const std::string statement = filling(plan, columns, table.kinds);
  blocks_[table.depth].push_back(keys ? Step(Keep{table.table, statement, keyColumns})
                                      : Step(Store{table.table, statement}));
  if (isShareable) shared_.emplace(identity, table);
  return table;
}

Plan Translator::readOf(const Stored& table, const Plan& plan, const std::vector<Var>& columns) {
  const Relation relation = relationFor("stored", plan, columns);
  relations_.emplace(relation.name, table);
  return read(relation, columns);
}

size_t Translator::depthOf(const Plan& plan) const {
  size_t depth = plan.isVolatile() && !loops_.empty() ? loops_.back().depth : 0;
  for (const RelationName& name : plan.freeRelations())
    depth = std::max(depth, relations_.at(name).depth);
  return depth;
}

}  // namespace trivium::sql

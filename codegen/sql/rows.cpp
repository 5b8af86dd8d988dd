#include <fmt/format.h>

#include "codegen/sql/translator.h"
#include "ir/traverse.h"

namespace trivium::sql {

using namespace ir;

void Translator::match(const std::vector<Operand>& operands, const std::vector<Cell>& cells,
                       Select& rows) {
  for (size_t i = 0; i < operands.size(); ++i) {
    if (const auto* term = std::get_if<Term>(&operands[i]))
      rows.where.push_back(agreement(cells[i], expressions_.constant(*term), false));
    const auto* name = std::get_if<Var>(&operands[i]);
    if (name && !rows.cells.emplace(*name, cells[i]).second)
      rows.where.push_back(agreement(cells[i], rows.cells.at(*name), false));
  }
}

Select Translator::emit(const Scan& op, const Plan& /*plan*/) {
  const std::string alias = fmt::format("t{}", ++names_);
  Select rows{.from = "triples " + alias,
              .where = {alias + (op.graph ? ".g IS NOT NULL" : ".g IS NULL")}};
  if (const auto* predicate = std::get_if<Term>(&op.predicate))
    rows.where.push_back(
        fmt::format("{}.part = xxhash64({})", alias, expressions_.constant(*predicate).sql));
  std::vector<Cell> cells;
  for (const char* column : {".s", ".p", ".o", ".g"})
    cells.push_back({alias + column, Kind::Term, false});
  match(operandsOf(op), cells, rows);
  return rows;
}

Select Translator::emit(const Graphs& op, const Plan& /*plan*/) {
  return emit(Plan(Distinct{Plan(Scan{Ignored{}, Ignored{}, Ignored{}, op.column})}));
}

Select Translator::emit(const Read& op, const Plan& /*plan*/) {
  const Stored& table = relations_.at(op.relation.name);
  const std::string alias = fmt::format("t{}", ++names_);
  Select rows{.from = table.table + " " + alias};
  std::vector<Cell> cells;
  cells.reserve(table.kinds.size());
  for (size_t i = 0; i < table.kinds.size(); ++i)
    cells.push_back({alias + "." + columnName(i), table.kinds[i], op.relation.cells[i].nullable});
  match(op.operands, cells, rows);
  return rows;
}

Select Translator::emit(const Values& op, const Plan& plan) {
  std::vector<Cell> cells;
  cells.reserve(op.columns.size());
  for (const Var& name : op.columns) cells.push_back({.nullable = !plan.schema().binds(name)});
  if (op.rows.size() > 1 && !op.columns.empty()) {
    const std::string table = newName("values");
    program_.tables.emplace(table, op.rows);
    return over(table, op.columns, cells);
  }
  Select rows =
      over(op.rows.size() > 1 ? fmt::format("range({})", op.rows.size()) : "(SELECT 1)", {}, {});
  if (op.rows.empty()) rows.where = {"false"};
  for (size_t i = 0; i < cells.size(); ++i)
    rows.cells[op.columns[i]] =
        op.rows.empty() || !op.rows[0][i] ? cells[i] : expressions_.constant(*op.rows[0][i]);
  return rows;
}

Select Translator::emit(const Union& op, const Plan& plan) {
  const std::vector<Var> names = plan.schema().names();
  std::vector<Kind> kinds;
  std::vector<Cell> cells;
  for (const Column& each : plan.schema())
    cells.push_back({"", kinds.emplace_back(kindOf(each.cell.type)), each.cell.nullable});
  std::vector<std::string> branches;
  branches.reserve(op.inputs.size());
  for (const Plan& input : op.inputs) branches.push_back(filling(input, names, kinds));
  return over(parenthesized(fmt::format("{}", fmt::join(branches, "\nUNION ALL\n"))), names, cells);
}

Select Translator::emitInputOf(const Expr& expr, const Plan& input) {
  // Spark would move what can fail below a join, where it meets rows that the join drops.
  return canFail(expr) ? stored(emit(input), depthOf(input)) : emit(input);
}

Select Translator::emit(const Filter& op, const Plan& plan) {
  Select rows = emitInputOf(op.condition, op.input);
  for (const Expr& condition : conjunctsOf(op.condition))
    rows.where.push_back(expressions_.condition(condition, rows.cells));
  for (auto& [name, cell] : rows.cells) cell.nullable &= !plan.schema().binds(name);
  return isVolatile(op.condition) ? stored(rows, depthOf(plan)) : rows;
}

Select Translator::emit(const Extend& op, const Plan& plan) {
  Select rows = emitInputOf(op.value, op.input);
  Cell cell = expressions_.translate(op.value, rows.cells);
  cell.nullable &= !plan.schema().binds(op.column);
  rows.cells[op.column] = std::move(cell);
  // Spark computes rows again when it loses them, and would draw other values.
  if (isVolatile(op.value)) return stored(rows, depthOf(plan));
  return op.value.getIf<Call>() ? nested(rows) : rows;
}

Select Translator::emit(const Project& op, const Plan& /*plan*/) {
  Select rows = emit(op.input);
  rows.keep(op.columns);
  return rows;
}

Select Translator::emit(const Unnest& op, const Plan& /*plan*/) {
  Select rows = emit(op.input);
  rows.forgetOrder();
  const std::string alias = fmt::format("t{}", ++names_);
  rows.from += fmt::format("\nLATERAL VIEW posexplode({}) {} AS place, term",
                           rows.cells.at(op.path).sql, alias);
  rows.cells[op.position] = {"bigint(" + alias + ".place + 1)", Kind::Integer, false};
  rows.cells[op.term] = {alias + ".term", Kind::Term, false};
  return nested(rows);
}

Select Translator::emit(const Let& op, const Plan& /*plan*/) {
  if (op.body.reads(op.name)) relations_.insert_or_assign(op.name, store(op.value, op.columns));
  return emit(op.body);
}

Select Translator::emit(const External& op, const Plan& /*plan*/) {
  throw Error({.message = "SERVICE is not supported on Spark",
               .location = op.call.location,
               .help = "run that part with the native engine, and load its result"});
}

}  // namespace trivium::sql

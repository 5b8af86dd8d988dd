#include "codegen/sql/select.h"

#include <fmt/format.h>

#include "support/vocabulary.h"

namespace trivium::sql {

Kind kindOf(Type type) {
  if (type == Type::Integer) return Kind::Integer;
  return type == Type::Path ? Kind::Path : Kind::Term;
}

Kind commonKind(Kind a, Kind b) {
  if (a == Kind::Path || b == Kind::Path) return Kind::Path;
  return a == b ? a : Kind::Term;
}

Cell as(Kind kind, const Cell& cell) {
  if (cell.kind == kind) return cell;
  // Only a plan without rows has a term where a path belongs.
  if (kind == Kind::Path) return {"CAST(NULL AS ARRAY<STRING>)", kind};
  if (kind == Kind::Term) {
    return {fmt::format(R"(concat('"', CAST({} AS STRING), '"^^<{}>'))", cell.sql,
                        cell.kind == Kind::Truth ? xsd::kBoolean : xsd::kInteger),
            kind, cell.nullable};
  }
  const std::string term = as(Kind::Term, cell).sql;
  if (kind == Kind::Truth) return {fmt::format("trivium_test('truth', {})", term), kind};
  return {fmt::format(R"(CAST(split_part({}, '"', 2) AS BIGINT))", term), kind, cell.nullable};
}

Cell cellOf(const Cells& cells, const ir::Var& name) {
  return cells.contains(name) ? cells.at(name) : Cell();
}

std::string agreement(const Cell& a, const Cell& b, bool orUnbound) {
  const Kind kind = commonKind(a.kind, b.kind);
  std::string test = fmt::format("{} = {}", as(kind, a).sql, as(kind, b).sql);
  return orUnbound && (a.nullable || b.nullable) ? fmt::format("coalesce({}, true)", test) : test;
}

std::string allOf(const std::vector<std::string>& conditions) {
  return conditions.empty() ? "true" : fmt::format("{}", fmt::join(conditions, " AND "));
}

std::string columnName(size_t position) { return fmt::format("c{}", position); }

std::string indented(const std::string& text) {
  std::string result = "  ";
  for (const char c : text) result += c == '\n' ? "\n  " : std::string(1, c);
  return result;
}

std::string parenthesized(const std::string& statement) {
  return "(\n" + indented(statement) + "\n)";
}

std::string Select::text(const std::vector<std::string>& items, bool isDistinct) const {
  return fmt::format("SELECT {}{}{}\nFROM {}{}", isDistinct ? "DISTINCT " : "",
                     fmt::join(items, ", "), items.empty() ? "1 AS unit" : "", from,
                     where.empty() ? "" : "\nWHERE " + allOf(where));
}

std::string Select::table(const std::vector<Cell>& columns, bool isDistinct) const {
  std::vector<std::string> items;
  items.reserve(columns.size());
  for (const Cell& cell : columns) items.push_back(cell.sql + " AS " + columnName(items.size()));
  return text(items, isDistinct);
}

std::vector<Cell> Select::cellsOf(const std::vector<ir::Var>& columns) const {
  std::vector<Cell> chosen;
  chosen.reserve(columns.size());
  for (const ir::Var& name : columns) chosen.push_back(cellOf(cells, name));
  return chosen;
}

std::vector<ir::Var> Select::names() const {
  std::vector<ir::Var> all;
  all.reserve(cells.size());
  for (const auto& [name, cell] : cells) all.push_back(name);
  return all;
}

std::string Select::orderBy() const {
  std::string clause;
  for (const ir::SortKey& key : order)
    clause += (clause.empty() ? "ORDER BY " : ", ") + cells.at(key.column).sql +
              (key.descending ? " DESC" : "");
  return clause;
}

void Select::keep(const std::vector<ir::Var>& columns) {
  Cells kept;
  for (const ir::Var& name : columns) kept.emplace(name, cellOf(cells, name));
  for (const ir::SortKey& key : order) kept.emplace(key.column, cells.at(key.column));
  cells = std::move(kept);
}

void Select::forgetOrder() {
  for (const ir::SortKey& key : order) cells.erase(key.column);
  order.clear();
}

}  // namespace trivium::sql

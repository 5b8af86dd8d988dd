#pragma once

// One SELECT while it is put together. Operators add to it for as long as SQL lets them.

#include <map>
#include <string>
#include <vector>

#include "ir/algebra.h"

namespace trivium::sql {

enum class Kind { Term, Integer, Truth, Path, SortKey };

/// An expression of SQL.
struct Cell {
  std::string sql = "CAST(NULL AS STRING)";
  Kind kind = Kind::Term;
  bool nullable = true;

  /// Whether it calls our own functions, which Spark allows in no condition of an outer join.
  bool callsRuntime() const { return sql.find("trivium_") != std::string::npos; }
};

using Cells = std::map<ir::Var, Cell>;

Kind kindOf(Type type);
Kind commonKind(Kind a, Kind b);
Cell as(Kind kind, const Cell& cell);
/// A column that is missing is unbound.
Cell cellOf(const Cells& cells, const ir::Var& name);

/// The same term, or with `orUnbound` also true if either is unbound.
std::string agreement(const Cell& a, const Cell& b, bool orUnbound);
std::string allOf(const std::vector<std::string>& conditions);

struct Select {
  std::string from;
  std::vector<std::string> where;
  Cells cells;
  /// The rows are to come in this order. Its columns are among the cells.
  std::vector<ir::SortKey> order;
  size_t joins = 0;

  /// The statement, with `items` between SELECT and FROM.
  std::string text(const std::vector<std::string>& items, bool isDistinct = false) const;
  /// With the columns c0, c1 and so on.
  std::string table(const std::vector<Cell>& columns, bool isDistinct = false) const;
  std::vector<Cell> cellsOf(const std::vector<ir::Var>& columns) const;
  std::vector<ir::Var> names() const;
  /// Empty without an order.
  std::string orderBy() const;
  /// Keeps these and what the order needs.
  void keep(const std::vector<ir::Var>& columns);
  void forgetOrder();
};

std::string columnName(size_t position);
std::string parenthesized(const std::string& statement);
std::string indented(const std::string& text);

}  // namespace trivium::sql

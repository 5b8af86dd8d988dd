#pragma once

// The meaning of the IR, written as directly as possible and sharing no code with the engine.

#include <map>
#include <variant>
#include <vector>

#include "ir/algebra.h"

namespace trivium::test {

using Path = std::vector<Term>;
using Cell = std::variant<std::monostate, Term, Path>;
/// Holds no unbound cell.
using Row = std::map<ir::Var, Cell>;
using Rows = std::vector<Row>;

struct Quad {
  Term subject, predicate, object;
  std::optional<Term> graph;

  auto operator<=>(const Quad&) const = default;
};
using Data = std::set<Quad>;

/// Thrown instead of taking long.
struct TooManyRows {};

Rows evaluate(const ir::Plan& plan, const Data& data);

/// Knows IRIs, plain strings, booleans and integers in their canonical form.
Cell evaluate(const ir::Expr& expr, const Row& row);
bool holds(const ir::Expr& condition, const Row& row);
/// In the order of ORDER BY and MIN.
bool precedes(const Cell& a, const Cell& b);
std::optional<int64_t> integerIn(const Cell& cell);

inline bool isBound(const Cell& cell) { return cell.index() != 0; }
inline Cell cellOf(const Row& row, const ir::Var& name) {
  return row.contains(name) ? row.at(name) : Cell();
}

}  // namespace trivium::test

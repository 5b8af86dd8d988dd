#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "support/type.h"

namespace trivium::ir {

/// The name of a column, without a question mark.
using Var = std::string;
using VarSet = std::set<Var>;

/// A name that no query can spell and no other call returns. It starts with the stem of `hint`.
std::string freshName(const std::string& hint);
/// A name without the suffix that freshName gave it, or the `.2` that tells it from a namesake.
std::string stemOf(const std::string& name);

struct CellType {
  Type type = Type::Term;
  bool nullable = false;  ///< Whether the cell may be unbound.

  bool operator==(const CellType&) const = default;
};

/// The type that holds the cells of both.
CellType commonType(CellType a, CellType b);

struct Column {
  Var name;
  CellType cell;
};

/// The columns of a plan. Operators find them by name, so their order means nothing.
class Schema {
 public:
  const Column* find(const Var& name) const;
  Column* find(const Var& name);
  bool has(const Var& name) const { return find(name) != nullptr; }
  /// Whether the column exists and is bound in every row.
  bool binds(const Var& name) const;
  /// A column that does not exist reads as an unbound term.
  CellType typeOf(const Var& name) const;
  std::vector<Var> names() const;
  VarSet nameSet() const;

  bool overlaps(const Schema& other) const;
  /// Whether each column holds a term in every row.
  bool hasOnlyBoundTerms() const;

  void add(Column column);
  size_t size() const { return columns_.size(); }
  auto begin() const { return columns_.begin(); }
  auto end() const { return columns_.end(); }

 private:
  /// The first place in `byName_` whose name is not before `name`.
  std::vector<uint32_t>::const_iterator placeOf(const Var& name) const;

  std::vector<Column> columns_;
  /// Positions in `columns_`, sorted. A generated query may have thousands of columns.
  std::vector<uint32_t> byName_;
};

}  // namespace trivium::ir

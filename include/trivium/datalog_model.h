#pragma once

// The relations of a Datalog program as values in memory.

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "trivium/query.h"

namespace trivium {

/// As it is declared. A subtype or a union counts as its base.
struct DatalogRelation {
  enum class Kind { Number, Unsigned, Float, Symbol, Record, Adt };
  struct Column {
    std::string name;
    Kind kind;
  };

  std::string name;
  std::vector<Column> columns;
  /// The number of its `.input`s.
  size_t inputs = 0;
  /// It has an `.output` or a `.printsize`.
  bool isOutput = false;
};

/// Rows by column. A record or a value of an ADT is the text that a fact file has for it.
struct DatalogTable {
  using Cell = std::variant<int64_t, double, std::string>;
  /// A cell is the position of its text.
  struct Texts {
    std::vector<std::string> texts;
    std::vector<uint32_t> codes;
  };
  struct Column {
    std::string name;
    std::variant<std::vector<int64_t>, std::vector<double>, Texts> cells;
  };

  /// A relation takes them by name if all its own are among them, and otherwise by position.
  std::vector<Column> columns;
  size_t rowCount = 0;

  /// Throws UsageError if rows differ in length, or if a column mixes texts and numbers.
  static DatalogTable ofRows(const std::vector<std::vector<Cell>>& rows);
  Cell at(size_t row, size_t column) const;
};

/// By the name of the relation.
using DatalogFacts = std::map<std::string, DatalogTable, std::less<>>;

/// What a program has derived from some facts. It holds the program and the rows of its outputs in
/// the engine's own form. Any thread may read it.
class DatalogModel {
 public:
  // Each throws UsageError unless the relation has an `.output` or a `.printsize`.

  uint64_t size(std::string_view relation) const;
  /// In no particular order.
  DatalogTable table(std::string_view relation, RunControl* control = nullptr) const;

  double loadSeconds() const;
  Timings timings() const;

 private:
  friend class DatalogProgram;
  struct State;
  explicit DatalogModel(std::shared_ptr<State> state) : state_(std::move(state)) {}

  std::shared_ptr<State> state_;
};

struct DatalogChange {
  DatalogFacts added, removed;
};

/// The same for facts that change. It holds every relation whole. Threads take turns at it, and
/// copies share their facts.
class LiveDatalogModel {
 public:
  /// Removes rows of inputs, then adds others, and returns what that does to the outputs that it
  /// changes. Facts in the program's text stay. If it throws, as `evaluate` does, nothing has
  /// changed.
  DatalogChange change(const DatalogChange& inputs, RunControl* control = nullptr);

  uint64_t size(std::string_view relation) const;
  DatalogTable table(std::string_view relation, RunControl* control = nullptr) const;

 private:
  friend class DatalogProgram;
  struct State;
  explicit LiveDatalogModel(std::shared_ptr<State> state) : state_(std::move(state)) {}

  std::shared_ptr<State> state_;
};

}  // namespace trivium

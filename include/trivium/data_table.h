#pragma once

// Tables as graphs, and as lists of values for a query.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace trivium {

/// How a table becomes triples. Each cell that is not empty is one, by its column's name.
struct TableOptions {
  /// The first of these columns that a table has names its rows. Without one, a row is a blank
  /// node.
  std::vector<std::string> subjects;
  /// The cells of these columns name nodes. All others are literals.
  std::vector<std::string> nodes;
  /// What a name is appended to, unless it is an absolute IRI. If absent, the prefix `:` of the
  /// other data, or else `urn:table:`.
  std::optional<std::string> prefix;
};

/// The text of the IRI that a name in a table stands for.
std::string nodeNamed(std::string_view name, std::string_view prefix);

/// A column of a table in memory.
struct DataColumn {
  std::string name;
  /// The IRI of its literals' datatype. If absent, `texts` are the texts of Terms.
  std::optional<std::string> datatype;
  std::vector<std::string> texts;
  /// For each row, a position in `texts`. A negative one is an empty cell.
  std::vector<int64_t> cells;
};

/// Rows that are joined with a query as a trailing VALUES would be.
struct ValueTable {
  /// For messages.
  std::string name = "<values>";
  /// Without `?`.
  std::vector<std::string> variables;
  /// Each cell is a term as a query would spell it. An empty one is UNDEF.
  std::vector<std::vector<std::string>> rows;
};

}  // namespace trivium

#pragma once

// A graph or a result as a sparse tensor. Without a query, or with one that returns a graph, its
// axes are `s`, `p` and `o`. Otherwise each column is an axis, and an entry is the number of equal
// rows. A row with an unbound column is left out.

#include "trivium/query.h"

namespace trivium {

struct TensorOptions {
  /// Of a graph: leaves out the triples whose object is a literal.
  bool entitiesOnly = false;
  /// A numeric column that is no axis: the entries are its sums.
  std::optional<std::string> value;
  /// Sets of axes that have one dictionary.
  std::vector<std::vector<std::string>> shared;
  /// Cuts the first axis into so many ranges of about equal weight, each with its own files.
  std::optional<uint32_t> blocks;
};

struct TensorSummary {
  std::vector<uint64_t> shape;
  uint64_t entries = 0;
  uint64_t skippedRows = 0;
  std::vector<Diagnostic> warnings;
};

/// Writes NumPy arrays, dictionaries and `tensor.json` into a folder that is new or empty.
TensorSummary exportTensor(const Database& database, const std::optional<Source>& query,
                           QueryOptions options, const TensorOptions& tensor,
                           const std::string& folder, RunControl* control = nullptr);

struct Marginal {
  /// The axes of the result, which has one more column: `value`.
  std::vector<std::string> kept;
  /// By axis, a term as a query would spell it. All other axes are summed over.
  std::map<std::string, std::string> fixed;
  /// As in TensorOptions.
  std::optional<std::string> value;
};

/// A query for the entries of a marginal that are not zero.
Query marginalOf(const Database& database, const std::optional<Source>& query, QueryOptions options,
                 const Marginal& marginal);

}  // namespace trivium

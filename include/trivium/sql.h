#pragma once

// Queries as programs of Spark SQL, and the functions that those call. The Python package runs
// them. Terms cross as their N-Triples texts, and an empty text is unbound.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "trivium/options.h"

namespace trivium {

/// How much of a chain of steps is one statement.
enum class SqlChain {
  Hybrid,    ///< Up to eight joins. Each round of a repetition is stored.
  Composed,  ///< All joins, and repetitions of up to twelve rounds.
  Staged,    ///< One join.
};

struct SqlOptions {
  SqlChain chain = SqlChain::Hybrid;
  /// A fixpoint runs as compiled code only if each executor needs no more rows for it than these.
  uint64_t mostShippedRows = 5'000'000;
};

/// ExtVP: by the ends that meet (`os`, `so` or `ss`) and two predicates, how many triples of the
/// first have a partner among the second's. Absent if they are not stored, and unlisted if none
/// has.
using Reductions = std::map<std::array<std::string, 3>, std::optional<uint64_t>>;

/// What is known of data that lies elsewhere.
struct DataSummary {
  struct Predicate {
    std::string term;
    bool isInNamedGraphs;
    uint64_t triples, subjects, objects;
  };

  /// All that the data has.
  std::vector<Predicate> predicates;
  Prefixes prefixes;
  /// As N-Quads, all statements of RDFS's four properties. Only entailment needs them.
  std::string schema;
  std::optional<Reductions> reductions;
};

/// As text or as JSON. Entailment is always by reformulation. Throws QueryError.
std::string sqlProgram(const Source& source, QueryOptions options, const DataSummary& data,
                       const SqlOptions& sql, ExplainFormat format);

using TermTexts = std::vector<std::string>;

/// A function of the IR on each row of the columns. `truth` is the effective boolean value.
TermTexts callOnRows(const std::string& function, const std::vector<TermTexts>& columns,
                     size_t rows);
/// `sum`, `median` or a form of `concat` of each group. The separator is a string literal.
TermTexts foldGroups(const std::string& reducer, const std::string& separator,
                     const std::vector<TermTexts>& groups);
/// Bytes that sort as ORDER BY sorts the terms, or the other way round.
std::vector<std::string> sortKeysOf(const TermTexts& terms, bool isReversed);
/// The four columns of some lines of N-Triples or N-Quads. Equal labels give equal blank nodes, in
/// any call. Throws DataError.
std::array<TermTexts, 4> readLines(const DataSource& lines);

}  // namespace trivium

#pragma once

// A query for an executable is lowered before its parameters and its data are known, and so before
// the prefixes that only the data declares. This is what it leaves open; see settle.h for the rest.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "support/parameter.h"
#include "trivium/source.h"

namespace trivium::frontend {

/// Asks for a lowering that leaves names open.
struct Postponement {
  /// The SPARQL variables that are parameters. In the other languages every `$name` is one.
  std::set<std::string> parameters;
  /// What the data probably declares. It is assumed where a prefix cannot wait.
  Prefixes likelyPrefixes;
  bool assumesAllLikelyPrefixes = false;
};

struct OpenParameter {
  std::string name;
  Span firstUse;
  /// What the query has declared by then.
  Prefixes declared;
  bool allowsBareName = false;
  /// It stands for LIMIT or OFFSET.
  bool isRowCount = false;
};

/// A column of the values that each run is given.
struct ValueColumn {
  std::string variable;
  bool mayBeUndefined = false;
};

/// The relation that holds those values. Its last column numbers the rows, as some may repeat.
inline constexpr const char* kGivenValuesName = "given-values";

/// A prefixed name, or a literal that has one as its datatype.
struct OpenName {
  /// For a literal, a parameter. Otherwise an IRI that no text can spell, which the compiler takes
  /// to differ from all other IRIs: RDFPath needs that of its predicates to avoid listing paths.
  Term placeholder;
  std::string name;
  Span firstUse;
  std::optional<std::string> lexicalForm;
};

struct OpenNames {
  Source source;
  std::vector<OpenParameter> parameters;
  std::vector<OpenName> names;
  /// The IRIs that the placeholders are taken to differ from.
  std::set<Term> iris;
  /// By the query or for it, so that the data has no say.
  Prefixes declared;
  /// Those that the data has a say in, but that were compiled in.
  Prefixes assumed;
  std::vector<ValueColumn> valueColumns;
};

}  // namespace trivium::frontend

#pragma once

// Spells out a sequence of terms in RDF: a path of RDFPath, or the provenance of a triple.

#include <string_view>
#include <utility>
#include <vector>

#include "frontend/common/plans.h"

namespace trivium::frontend {

/// What to say about each row of a plan. Its node N is `<urn:rdfp:KIND:HASH>`.
struct SequenceMapping {
  std::string_view kind;
  Expr hashed;  ///< A path that differs from row to row.
  Expr from;    ///< With `to`, the ends of the triple `from N to`.
  Expr to;
  /// Properties of N, by their local names in `rdfp:`.
  std::vector<std::pair<std::string_view, Expr>> properties;
  Expr members;  ///< The path that gives N its length, and `rdf:_1` onwards.
};

/// The triples that describe each of `rows`, none of them twice.
Plan mapToRdf(Plan rows, const SequenceMapping& mapping, const TripleColumns& columns);

}  // namespace trivium::frontend

#pragma once

// The triples that single steps can follow.

#include <vector>

#include "frontend/common/limits.h"
#include "frontend/rdfpath/path.h"

namespace trivium::frontend::rdfpath {

struct Hop {
  /// One for each source and each thing to append.
  Plan rows;
  /// The predicate, and then the node reached unless the hop stops at the predicate.
  std::vector<Operand> appended;
};

/// `path` must be a hop (see isHop). `source` is a column or a term.
Hop lowerHop(const Path& path, const Operand& source, const PlanLimit& limit);

/// The triples of `edge`, as a bag. `predicate` is a column, or Ignored.
Plan triplesOf(const Edge& edge, const Operand& source, const Operand& predicate,
               const Operand& target);

/// The distinct terms from which one of `edges` leads on.
Plan sourcesOf(const std::vector<Edge>& edges, const Var& column);
/// The distinct terms of the graph, in any position.
Plan allTerms(const Var& column);

}  // namespace trivium::frontend::rdfpath

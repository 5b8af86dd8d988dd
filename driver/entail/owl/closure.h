#pragma once

// The default graph, and any others that are asked for, with all that OWL 2 RL entails.

#include <memory>
#include <set>

#include "driver/entail/owl/scopes.h"
#include "trivium/options.h"
#include "trivium/run_control.h"

namespace trivium::codegen {
class Jit;
}

namespace trivium::owl {

/// The triples that RDF cannot hold, and those that only serve the rules. A proof rests on them.
enum class Auxiliaries { Dropped, Kept };

/// Of each group of equal terms, its triples have only the representative. So it takes space in
/// proportion to the terms, and a query must be `expanded` to see the others.
struct Closure {
  /// What it was made from.
  rt::Layers stated;
  uint32_t statedTerms;

  /// The terms of the stated data keep their ids.
  std::shared_ptr<const rt::Dataset> data;
  /// The ends of each predicate at which some term has equals. If there are any, the data has the
  /// triples of `standsFor`.
  std::set<std::pair<Term, rt::Side>> mergedEnds;
  std::vector<Diagnostic> inconsistencies;
  /// The other graphs that are closed, and what `closeScopes` has said of them.
  Scopes scopes;
  bool scopesHaveEquals = false;
  Auxiliaries auxiliaries = Auxiliaries::Dropped;

  bool isOf(const rt::Dataset& other) const {
    return stated == other.layers() && statedTerms == other.dictionary().size();
  }
};

std::shared_ptr<const Closure> closureOf(const rt::Dataset& stated, const Scopes& scopes,
                                         const QueryOptions& options, unsigned threads,
                                         codegen::Jit& jit, RunControl& control,
                                         Auxiliaries auxiliaries = Auxiliaries::Dropped);

}  // namespace trivium::owl

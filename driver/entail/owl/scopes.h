#pragma once

// Graphs that are each closed on their own, with their own ontology and their own equalities.

#include <optional>
#include <set>

#include "driver/entail/owl/working_graph.h"
#include "trivium/error.h"

namespace trivium::owl {

/// Graphs that count as one. A name that is absent is the default graph.
using Merge = std::set<std::optional<Term>>;

struct Scopes {
  bool hasDefault = false;
  bool hasAllNamed = false;
  std::set<Term> named;
  /// What each entails goes into the graph `nameOfMerge` of its position.
  std::vector<Merge> merges;

  bool covers(const Scopes& other) const;
};

/// A way to run the rules.
struct Reasoning {
  std::set<Term> vocabulary;
  RunQuery run;
  /// Adds all that the rules infer, and returns the inconsistencies.
  std::function<std::vector<Diagnostic>(WorkingGraph&)> infer;
};

/// Puts what each scope of `stated` entails in its place in `data`, a successor of that. Subjects
/// and objects are representatives. Returns whether some term has equals: if so, each scope also
/// has the triples of `standsFor` for its terms.
bool closeScopes(const rt::Dataset& stated, const Scopes& scopes, const Reasoning& reasoning,
                 rt::ThreadPool& pool, rt::Dataset& data, std::vector<Diagnostic>& inconsistencies);

}  // namespace trivium::owl

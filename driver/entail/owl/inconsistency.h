#pragma once

#include "driver/entail/owl/working_graph.h"

namespace trivium::owl {

/// For each rule.
inline constexpr size_t kMostShown = 10;
/// A symmetric rule finds each case twice, and one more tells that there are others.
inline constexpr size_t kMatchesNeeded = 2 * kMostShown + 1;

/// A rule whose body should have no match, with constants as its predicates.
struct Constraint {
  /// Such as `cax-dw`.
  std::string rule;
  std::vector<Pattern> body;
  /// The cells of up to kMatchesNeeded matches, and the variable for each of their columns.
  std::function<std::pair<std::vector<rt::TermId>, std::vector<ir::Var>>()> firstMatches;
};

/// A warning for each of the first few matches of the constraints, with its triples. Throws if the
/// graph has something that the rules do not cover.
std::vector<Diagnostic> inconsistenciesIn(WorkingGraph& graph,
                                          const std::vector<Constraint>& constraints);

}  // namespace trivium::owl

#pragma once

#include <vector>

#include "ir/algebra.h"
#include "ir/entail/graph_facts.h"

namespace trivium::ir::rdfs {

/// Which scans to rewrite.
enum class Reach {
  All,
  /// For data in which each graph is saturated already.
  Merges,
};

struct Reformulation {
  Query query;
  /// The graphs of the scans that changed.
  std::vector<GraphList> graphs;
  /// For each scan that changed and is of one plain graph, what took its place.
  std::vector<Plan> replacements;
  /// Whether one of the graphs is not plain, so that the query saturates it in a fixpoint.
  bool hasFixpoint = false;
};

/// A query that answers on the stated triples as `query` does on their saturation. Each scan is
/// replaced on its own, so the plan grows linearly; one that the schema does not affect stays.
Reformulation reformulate(const Query& query, const FactsOf& factsOf, Reach reach);

}  // namespace trivium::ir::rdfs

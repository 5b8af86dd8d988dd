#pragma once

#include <optional>
#include <vector>

#include "frontend/mention.h"
#include "frontend/rdfpath/path.h"

namespace trivium::frontend::rdfpath {

/// What the rows of the result are.
enum class Table { Paths, Project, Triple, Nodes, Quad, Rdfs };

/// Each step of a path costs the least number that these lead to.
struct Cost {
  Path steps;
  /// They start at the reifiers of the step's triple, and not at the node that it reaches.
  bool isOfEdges = false;
};

/// Which of the paths between two terms count.
struct Choice {
  /// If absent, all that are as short as the shortest.
  std::optional<uint64_t> count = 1;
  /// If present, it comes before the length, and the count is 1.
  std::optional<Cost> cost;
  Span name;
};

struct Query {
  TermSet context;
  Path path;
  Span pathSpan;

  /// Of `walks`, which lifts the cycle rule.
  std::optional<Span> walks;
  std::optional<Choice> choice;
  /// Of `length`.
  std::optional<Span> length;
  Table table = Table::Paths;
  std::vector<uint64_t> positions;  ///< Of Table::Project, from 1.
  /// Count, or with Table::Paths also Sum, Average, Min or Max.
  std::optional<Reducer> aggregate;
  std::optional<uint64_t> limit;
  /// The name of the last function that makes the result something other than paths or triples.
  std::optional<Span> nonRdfFunction;
  std::vector<Mention> mentions;
};

}  // namespace trivium::frontend::rdfpath

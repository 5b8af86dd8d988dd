#pragma once

#include <optional>
#include <vector>

#include "frontend/mention.h"
#include "frontend/rdfpath/path.h"

namespace trivium::frontend::rdfpath {

/// What the rows of the result are.
enum class Table { Paths, Project, Triple, Nodes, Quad, Rdfs };

struct Query {
  TermSet context;
  Path path;
  Span pathSpan;

  bool keepsShortest = false;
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

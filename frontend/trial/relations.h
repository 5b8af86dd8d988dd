#pragma once

// TriAL-QL a statement at a time, as in a REPL. Mistakes in the text are thrown as Error.

#include <map>
#include <optional>
#include <string>

#include "frontend/frontend.h"
#include "frontend/trial/program.h"

namespace trivium::frontend::trial {

/// What earlier statements leave to later ones. It holds definitions and no triples, so a relation
/// follows the data, while its prefixes and parameters keep the values that they had.
struct Relations {
  std::vector<Definition> definitions = {{InputGraph{}}};
  /// A name that was dropped stays, so that it is not taken for the input graph.
  std::map<std::string, std::optional<RelationId>, std::less<>> byName;
  /// What the definitions call the input graph. Empty while none has named it.
  std::string inputName;
};

/// What some statements come to.
struct Sequel {
  Relations relations;
  /// One of the statements has no name to bind, and so is there to be shown.
  bool asksForResult = false;
  /// As in Program, with whether the name still stands for what is stored under it.
  std::map<std::string, bool> stored;
  std::vector<Diagnostic> warnings;
};

/// Goes on from `options.relations`. Unlike a whole program, the statements need no result.
Sequel bind(const Source& source, const Options& options);

}  // namespace trivium::frontend::trial

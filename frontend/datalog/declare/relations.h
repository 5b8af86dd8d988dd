#pragma once

#include "frontend/datalog/declare/types.h"
#include "frontend/datalog/preprocess/listing.h"

namespace trivium::frontend::datalog {

/// All relations of a program. One id serves for the three lists.
struct Relations {
  /// What only the checks need.
  struct Details {
    std::vector<Domain> columns;
    bool isInline = false;
  };

  NameTable names;
  std::vector<Relation> checked;
  std::vector<Details> details;
  /// An inline relation is stored if that changes no outcome, so that a proof can show its rules.
  bool storesInline = false;
};

/// With all that directives say about them, but without facts.
Relations declareRelations(const std::vector<Scope>& scopes, const Types& types,
                           const Listing& listing, Reporter& reporter);

}  // namespace trivium::frontend::datalog

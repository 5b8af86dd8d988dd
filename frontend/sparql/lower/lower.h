#pragma once

#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::sparql {

/// What a query can read besides the stored data.
struct Definitions {
  TemporaryGraphs graphs;
  PendingGraphs pending;
  /// Only a procedure has any.
  const Tables* tables = nullptr;
};

/// `request` must have passed the checks. Updates are refused.
ir::Query lower(const Request& request, Reporter& reporter);
ir::Query lower(const RecursiveQuery& query, Definitions known, Reporter& reporter);

/// For a SELECT whose rows are kept, as lowerUnsorted gives them.
Unsorted lowerTable(const RecursiveQuery& query, Definitions known, bool keepsKeys,
                    Reporter& reporter);

}  // namespace trivium::frontend::sparql

#pragma once

// What SPARQL rules infer, as far as one triple depends on it.

#include <array>
#include <map>
#include <memory>

#include "driver/database/database_state.h"
#include "frontend/rules/written.h"
#include "trivium/run_control.h"

namespace trivium::proofs {

using Triple = std::array<Term, 3>;

struct InferredGraph {
  /// The stated triples, and at least those others that the goal or a look-up can match. Its
  /// dictionary is shared with the database's.
  std::shared_ptr<rt::Dataset> data;
  /// By the number of each rule that the goal depends on, its solutions in `data`.
  std::map<size_t, ir::Plan> solutions;
};

/// Nothing else may use the database, then or later, as this adds terms to it.
InferredGraph inferFor(const Triple& goal, const frontend::rules::WrittenRules& rules,
                       DatabaseState& database, const QueryOptions& options, RunControl& control);

}  // namespace trivium::proofs

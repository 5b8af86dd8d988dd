#pragma once

// Follows a change of stated triples through the rules, stratum by stratum, by deleting and
// rederiving (Gupta, Mumick and Subrahmanian, 1993):
//
// 1. Remove each triple that had a derivation which the change may have broken.
// 2. Put back those that a rule still gives in one step.
// 3. Add what follows from those, and from the new triples.
//
// So triples on a cycle cannot keep each other alive, and nothing is stored but the triples.

#include "driver/entail/kept/afresh.h"
#include "driver/entail/kept/watchers.h"
#include "driver/entail/saturate.h"

namespace trivium {

struct MaintenanceTask {
  rt::TermId graph;
  const ChangesByPredicate& stated;
  /// The data when it was last saturated.
  const rt::Layers& before;
  rt::KeptRules::Kind kind;
  /// That the queries may give, all together.
  uint64_t mostRows;
};

/// False if it has given up, as there were too many rows, or a rule without a head has a new
/// solution. The graph's saturated partitions may then hold anything.
bool maintain(rt::Dataset& data, Watchers& watchers, const MaintenanceTask& task,
              const Deriving& with);

}  // namespace trivium

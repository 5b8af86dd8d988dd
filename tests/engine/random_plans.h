#pragma once

#include <cstdint>

#include "ir/algebra.h"
#include "tests/engine/reference.h"

namespace trivium::test {

/// A small graph with cycles, self loops, literals, named graphs and predicates used as nodes.
Data randomData(uint32_t seed);
/// A query whose bag of rows depends on the data alone.
ir::Query randomQuery(uint32_t seed);

/// Joins, mostly cyclic, and data with enough edges for them to have rows.
ir::Query randomJoinQuery(uint32_t seed);
/// A fixpoint, alone or under a join or a count.
ir::Query randomRecursiveQuery(uint32_t seed);
/// Lists in conditions, joins by equalities, open columns, and sequences whose repeats go unseen.
ir::Query randomRoundaboutQuery(uint32_t seed);
/// Cycles, mutual reachability, and extremes of what a closure reaches.
ir::Query randomUnlistedQuery(uint32_t seed);
/// Non-linear and mutual rules under a question with a constant or a few starts.
ir::Query randomDemandedQuery(uint32_t seed);
/// Rules with wide relations, cycles and several heads.
ir::Query randomRuleQuery(uint32_t seed);
Data denseRandomData(uint32_t seed);

/// A fixpoint that keeps one row for each key.
ir::Query randomKeyedQuery(uint32_t seed);

ir::Query randomTupleQuery(uint32_t seed);

}  // namespace trivium::test

#pragma once

// Improvements to a whole program, once its loops are settled.

#include "plan/program.h"

namespace trivium::plan {

/// Puts a Batch before each pipeline's many searches. Unless `forced`, only where they are expected
/// to take longer than compiling it.
void batchSearches(Program& program, bool forced);

/// In the steps of fixpoints, where repeated rows count for nothing: drops a term that comes out of
/// one join again, before the next join multiplies it.
void dedupeBetweenJoins(Program& program);

/// Where the results of a search are only counted, has it hand on their number.
void countSearches(Program& program);

/// Does arithmetic before the loops that do not change its operands.
void hoistCalculations(Program& program);

/// Where a sorted source gives the keys of an array of groups, has them fetched some rows ahead.
void prefetchGroups(Program& program);

}  // namespace trivium::plan

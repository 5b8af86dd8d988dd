#include "plan/refine/refine.h"

namespace trivium::plan {

void refine(Program& program, const Options& options) {
  for (const auto pass : {putKeysOutside, uniteWholeLists, splitUnions, stopAtFirstRows,
                          shareOutWork, prefetchLookups, batchSearches, dedupeBetweenJoins,
                          countSearches, hoistCalculations, prefetchGroups})
    pass(program, options);
}

}  // namespace trivium::plan

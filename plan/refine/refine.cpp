#include "plan/refine/refine.h"

namespace trivium::plan {

void refine(Program& program, const ir::Statistics& statistics, const Options& options) {
  for (const auto pass :
       {putKeysOutside, uniteWholeLists, splitUnions, stopAtFirstRows, shareOutWork,
        prefetchLookups, batchSearches, dedupeBetweenJoins, countSearches})
    pass(program, options);
  screenScans(program, options);
  placeCalculations(program, statistics, options);
  expectFamilies(program, statistics);
  prefetchTerms(program, options);
  prefetchGroups(program, options);
  readSparsely(program, statistics, options);
}

}  // namespace trivium::plan

// An index that is asked for a few keys need not be merged or checked as a whole.

#include <algorithm>
#include <limits>

#include "plan/refine/outlook.h"
#include "plan/refine/refine.h"

namespace trivium::plan {

void readSparsely(Program& program, const ir::Statistics& statistics, const Options& options) {
  std::vector<double> lookups(program.resources.size());
  std::vector<bool> isScanned(program.resources.size());
  for (const Pipeline& pipeline : program.pipelines) {
    forEachOperator(pipeline.chain, [&](const Operator& op) {
      for (const Lookup* lookup : lookupsOf(op)) {
        const bool onlyCounts = std::holds_alternative<Lookup>(op) && lookup->outputs.empty();
        if (lookup->keys.empty() && !onlyCounts) isScanned[lookup->source] = true;
        lookups[lookup->source] +=
            op.expectedRuns > 0 ? op.expectedRuns : std::numeric_limits<double>::infinity();
      }
    });
  }
  for (size_t id = 0; id < program.resources.size(); ++id) {
    auto* triples = std::get_if<resource::Triples>(&program.resources[id].kind);
    if (!triples || triples->order.size() != 2 || isScanned[id] || lookups[id] == 0) continue;
    TripleSelection partition = triples->selection;
    partition.subject = partition.object = std::nullopt;
    triples->isReadSparsely =
        options.expectsLittleWork || lookups[id] * options.costs.ratios.rowsPerSparseLookup <
                                         statistics.estimate(scanOf(partition)).rows;
  }
}

}  // namespace trivium::plan

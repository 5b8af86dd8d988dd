// The innermost loops of a rule whose head is a pair. Terms are proposed for one key at a time.

#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// The Append that ends the pipeline, if it proposes pairs.
const Append* proposalOf(const Pipeline& pipeline, const Program& program) {
  const auto* append = std::get_if<Append>(&pipeline.chain.back());
  return append && program.resources[append->target].is<resource::Pairs>() ? append : nullptr;
}

bool loads(const Operator& op, const Expr& cell) {
  return std::holds_alternative<Lookup>(op) && cell.getIf<Register>() &&
         registersSetBy(op).contains(*cell.getIf<Register>());
}

void putKeyOutside(Chain& chain, const Expr& key, const Expr& value) {
  for (size_t inner = 2; inner < chain.size(); ++inner) {
    if (!loads(chain[inner], key) || !loads(chain[inner - 1], value)) continue;
    const ir::VarSet bound = registersSetBy(chain[inner - 1]);
    const ir::VarSet needed = registersNeededBy({&chain[inner], 1});
    if (std::ranges::any_of(needed, [&](const Register& name) { return bound.contains(name); }))
      return;
    std::swap(chain[inner - 1], chain[inner]);
    chain[inner - 1].expectedRuns = chain[inner].expectedRuns;
    chain[inner].expectedRuns *= std::get<Lookup>(chain[inner - 1]).estimatedRows;
    return;
  }
}

}  // namespace

void putKeysOutside(Program& program, const Options& /*options*/) {
  for (Pipeline& pipeline : program.pipelines) {
    if (const Append* append = proposalOf(pipeline, program))
      putKeyOutside(pipeline.chain, append->row[0], append->row[1]);
  }
}

void uniteWholeLists(Program& program, const Options& /*options*/) {
  for (Pipeline& pipeline : program.pipelines) {
    const Append* append = proposalOf(pipeline, program);
    if (!append || pipeline.chain.size() < 3) continue;
    const auto last = pipeline.chain.end() - 2;
    if (!loads(*last, append->row[1]) || loads(*last, append->row[0])) continue;
    const Lookup& copy = std::get<Lookup>(*last);
    if (copy.keys.size() == 1 && originalOf(program.resources, copy.source).is<resource::Pairs>() &&
        !program.resources[copy.source].is<resource::Regrouped>())
      pipeline.chain.insert(last,
                            Unite{append->target, append->row[0], copy.source, copy.keys.front()});
  }
}

}  // namespace trivium::plan

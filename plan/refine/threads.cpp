// What threads need to share a pipeline's work.

#include <algorithm>
#include <utility>

#include "plan/refine/refine.h"

namespace trivium::plan {
namespace {

/// Whether the operator can be repeated for each morsel without anyone noticing.
bool isPrelude(const Operator& op) {
  if (const auto* test = std::get_if<Test>(&op)) return !ir::isVolatile(test->condition);
  const auto* compute = std::get_if<Compute>(&op);
  return compute && !ir::isVolatile(compute->value);
}

/// What follows the union is copied for each arm, up to `mostCopies` operators in all.
void addArmsOf(Pipeline pipeline, double mostCopies, std::vector<Pipeline>& pipelines) {
  const Chain& chain = pipeline.chain;
  const auto first = std::ranges::find_if_not(chain, isPrelude);
  const auto* branch = std::get_if<Branch>(&*first);
  double following = 0;
  for (auto op = first + 1; branch && op != chain.end(); ++op) following += weightOf(*op);
  if (!branch || branch->arms.size() * following > mostCopies)
    return pipelines.push_back(std::move(pipeline));

  const auto arms = static_cast<double>(branch->arms.size());
  for (const Arm& arm : branch->arms) {
    Pipeline alone{.chain = {chain.begin(), first},
                   .serial = pipeline.serial,
                   .estimatedWork = pipeline.estimatedWork / arms};
    alone.chain.insert(alone.chain.end(), arm.chain.begin(), arm.chain.end());
    for (size_t i = 0; i < arm.results.size(); ++i)
      alone.chain.emplace_back(Compute{branch->outputs[i], arm.results[i]});
    alone.chain.insert(alone.chain.end(), first + 1, chain.end());
    addArmsOf(std::move(alone), mostCopies / arms, pipelines);
  }
}

/// Moves the pipelines of `block` from `whole` to the program, in the order in which they run.
void splitUnionsIn(Block& block, std::vector<Pipeline>& whole, Program& program,
                   double mostCopies) {
  for (Step& step : std::exchange(block, {})) {
    for (Block* nested : blocksOf(step)) splitUnionsIn(*nested, whole, program, mostCopies);
    const auto* run = std::get_if<Run>(&step);
    if (!run) {
      block.push_back(std::move(step));
      continue;
    }
    auto number = static_cast<uint32_t>(program.pipelines.size());
    addArmsOf(std::move(whole[run->pipeline]), mostCopies, program.pipelines);
    for (; number < program.pipelines.size(); ++number) block.emplace_back(Run{number});
  }
}

/// The look-up for threads to share out: the first, or a later one if those before it only fetch
/// one row each. It has no keys then, so it is as long for each of theirs.
size_t sourceIn(const Chain& chain, size_t first) {
  size_t source = first;
  for (size_t at = first; at < chain.size(); ++at) {
    if (isPrelude(chain[at])) continue;
    const auto* lookup = std::get_if<Lookup>(&chain[at]);
    if (!lookup || !lookup->keys.empty()) break;
    source = at;
    if (lookup->estimatedRows > 1) break;
  }
  return source;
}

bool searches(const Chain& chain) {
  return std::ranges::any_of(chain, [](const Operator& op) {
    return std::holds_alternative<Search>(op) || std::holds_alternative<Walk>(op) ||
           std::ranges::any_of(chainsOf(op), [](const Chain* nested) { return searches(*nested); });
  });
}

}  // namespace

void splitUnions(Program& program, const Options& options) {
  std::vector<Pipeline> whole = std::exchange(program.pipelines, {});
  splitUnionsIn(program.main, whole, program, options.costs.effort.copiedOperators);
}

void shareOutWork(Program& program, const Options& options) {
  const Thresholds& thresholds = options.costs.thresholds;
  for (Pipeline& pipeline : program.pipelines) {
    const Chain& chain = pipeline.chain;
    const size_t first = std::ranges::find_if_not(chain, isPrelude) - chain.begin();
    double units = 1;
    if (std::holds_alternative<Lookup>(chain[first])) {
      pipeline.source = pipeline.serial ? first : sourceIn(chain, first);
      if (!searches(chain))
        units = std::max(1.0, std::get<Lookup>(chain[*pipeline.source]).estimatedRows);
    }
    pipeline.heavy = pipeline.estimatedWork / units > thresholds.longMorsel;
  }
  // Where there is much work and it runs once, its first unit may be a hub with a good part of it.
  for (const Step& step : program.main) {
    if (const auto* run = std::get_if<Run>(&step)) {
      Pipeline& once = program.pipelines[run->pipeline];
      once.heavy |= once.estimatedWork > thresholds.longPipeline;
    }
  }
}

}  // namespace trivium::plan

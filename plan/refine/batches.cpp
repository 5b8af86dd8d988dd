#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

template <class Op>
bool is(const Operator& op) {
  return std::holds_alternative<Op>(op);
}

size_t loopsIn(std::span<const Operator> chain) {
  return std::ranges::count_if(
      chain, [](const Operator& op) { return isLoop(op) && !registersSetBy(op).empty(); });
}

ir::VarSet neededBy(const Arm& arm) { return registersNeededBy(arm.chain, arm.results); }

/// Returns the resource of the Batch that it added, if any.
std::optional<ResourceId> batchSearchAt(size_t position, Pipeline& pipeline, Program& program,
                                        const Options& options) {
  const bool forced = options.fixpoints == FixpointMethod::Lanes;
  const Thresholds& thresholds = options.costs.thresholds;
  Chain& chain = pipeline.chain;
  Search& search = std::get<Search>(chain[position]);
  const bool pays = chain[position].expectedRuns >= thresholds.searchesForLanes &&
                    pipeline.estimatedWork >= thresholds.moreCode;
  if ((!pays && !forced) || search.bound ||
      !program.resources[search.visited].is<resource::Marks>() ||
      !isRepeatable(search.seed.chain) || !isRepeatable(search.step.chain))
    return std::nullopt;

  // Sets must be emptied and counts made when their rows are handed on, not when they are held
  // back.
  const auto renewsState = [](const Operator& op) { return is<Forget>(op) || is<Weigh>(op); };
  const size_t place = std::find_if(chain.data(), &chain[position], renewsState) - chain.data();
  const std::span<const Operator> before(chain.data(), place);
  // A limit should not wait for a morsel of any length.
  if (place == 0 || (loopsIn(before) > 1 && std::ranges::any_of(chain, is<Limit>)))
    return std::nullopt;

  ir::VarSet carried = neededBy(search.step);
  carried.erase(search.row.front());
  ir::VarSet wanted = neededBy(search.seed);
  wanted.insert(carried.begin(), carried.end());
  ir::VarSet others = registersNeededBy(std::span(chain).subspan(place));
  if (!std::ranges::includes(others, wanted)) return std::nullopt;

  std::vector<Register> kept(carried.begin(), carried.end());
  std::ranges::set_difference(others, carried, std::back_inserter(kept));
  Layout layout;
  for (const Register& name : kept) layout.push_back(program.registers.typeOf(name).type);
  if (layout.empty() || std::ranges::count(layout, Type::Path) > 0) return std::nullopt;

  const auto lanes = static_cast<ResourceId>(program.resources.size());
  size_t stepLoops = 0;
  forEachOperator(search.step.chain,
                  [&](const Operator& op) { stepLoops += is<Branch>(op) ? 0 : loopsIn({&op, 1}); });
  program.resources.push_back(
      {resource::Lanes{static_cast<uint32_t>(carried.size()), stepLoops > 1, forced}, layout});
  program.resources.push_back({resource::Marks{}, {Type::Term}});
  search.lanes = lanes;
  Batch batch{lanes, kept, search.seed, search.row.front(), search.step, lanes + 1};
  for (Arm* arm : {&batch.seed, &batch.step}) {
    for (Operator& op : arm->chain) op.expectedRuns = 0;
  }
  chain.insert(chain.begin() + static_cast<ptrdiff_t>(place), std::move(batch));
  return lanes;
}

void batchSearchesIn(Block& block, Program& program, const Options& options) {
  Block steps;
  for (Step& step : block) {
    for (Block* nested : blocksOf(step)) batchSearchesIn(*nested, program, options);
    if (const auto* run = std::get_if<Run>(&step)) {
      Pipeline& pipeline = program.pipelines[run->pipeline];
      for (size_t position = 0; position < pipeline.chain.size(); ++position) {
        const auto lanes = is<Search>(pipeline.chain[position])
                               ? batchSearchAt(position, pipeline, program, options)
                               : std::nullopt;
        if (!lanes) continue;
        steps.emplace_back(Reset{*lanes});
        break;
      }
    }
    steps.push_back(std::move(step));
  }
  block = std::move(steps);
}

}  // namespace

void batchSearches(Program& program, const Options& options) {
  if (options.fixpoints != FixpointMethod::Search) batchSearchesIn(program.main, program, options);
}

}  // namespace trivium::plan

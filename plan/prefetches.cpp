// Finds the look-ups and groups that a long loop can prepare for, several rows at a time.

#include <algorithm>

#include "plan/planner.h"
#include "plan/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// Below this, the further code would take longer to compile than it saves.
constexpr double kLeastTurns = 200'000;
constexpr double kShortestLoop = 4;
/// The first row of a longer range says little about what comes next.
constexpr double kLongestFollowedRange = 1.5;

/// The register that a look-up fills from the second column of its source, if any.
const Register* secondColumnOf(const Lookup& lookup) {
  if (lookup.keys.size() > 1 || lookup.keys.size() + lookup.outputs.size() < 2) return nullptr;
  return &lookup.outputs[1 - lookup.keys.size()];
}

void noteGroups(Chain& chain, Register key, ResourceId array, const Program& program) {
  for (size_t at = chain.size(); at-- > 0;) {
    if (std::ranges::count(registersSetBy(chain[at]), key) == 0) continue;
    if (const auto* compute = std::get_if<Compute>(&chain[at])) {
      if (!compute->value.getIf<ir::Var>()) return;
      key = *compute->value.getIf<ir::Var>();
      continue;
    }
    if (auto* branch = std::get_if<Branch>(&chain[at])) {
      const size_t position = std::ranges::find(branch->outputs, key) - branch->outputs.begin();
      for (Arm& arm : branch->arms) {
        if (const auto* result = arm.results[position].getIf<ir::Var>())
          noteGroups(arm.chain, *result, array, program);
      }
    }
    auto* lookup = std::get_if<Lookup>(&chain[at]);
    if (!lookup || lookup->keys.size() > 1 || !program.resources[lookup->source].isSorted()) return;
    const auto column = static_cast<uint32_t>(
        lookup->keys.size() + (std::ranges::find(lookup->outputs, key) - lookup->outputs.begin()));
    if (column > 0) lookup->groupsAhead = {array, column};
    return;
  }
}

}  // namespace

void prefetchGroups(Program& program) {
  for (Pipeline& pipeline : program.pipelines) {
    const auto* fold = std::get_if<Fold>(&pipeline.chain.back());
    if (!fold || fold->contributions.empty()) continue;
    const auto array = std::get<resource::Groups>(program.resources[fold->groups].kind).array;
    if (const auto* key = array ? fold->keys.front().getIf<ir::Var>() : nullptr)
      noteGroups(pipeline.chain, *key, *array, program);
  }
}

void Planner::planPrefetches(std::span<Operator> chain) {
  for (size_t at = 0; at < chain.size(); ++at) {
    auto* lookup = std::get_if<Lookup>(&chain[at]);
    const Register* term = lookup ? secondColumnOf(*lookup) : nullptr;
    if (term && assembler_.resource(lookup->source).isSorted() &&
        lookup->estimatedRows >= kShortestLoop &&
        chain[at].expectedRuns * lookup->estimatedRows >= kLeastTurns)
      lookup->prefetches = lookupsOf(*term, chain.subspan(at + 1));
  }
}

std::vector<Prefetch> Planner::lookupsOf(const Register& term, std::span<const Operator> later) {
  std::vector<Prefetch> found;
  const auto note = [&](const Lookup& lookup) {
    const Resource& source = assembler_.resource(lookup.source);
    if (!source.isSorted() || source.layout.size() < 2 ||
        lookup.keys != std::vector{ir::column(term)})
      return;
    found.push_back({lookup.source});
    if (const Register* next = secondColumnOf(lookup);
        next && lookup.estimatedRows <= kLongestFollowedRange)
      found.back().then = lookupsOf(*next, later);
  };
  for (const Operator& op : later) {
    if (const auto* lookup = std::get_if<Lookup>(&op)) note(*lookup);
    if (const auto* merge = std::get_if<Merge>(&op)) note(merge->sides.front().terms);
  }
  return found;
}

}  // namespace trivium::plan

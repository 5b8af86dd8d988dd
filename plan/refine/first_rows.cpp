// In `?a :knows ?b . ?b :likes ?c` under DISTINCT ?a, one pair of ?b and ?c is enough.

#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/refine/set_regions.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

bool setsAnyOf(const Operator& op, const ir::VarSet& registers) {
  return std::ranges::any_of(registersSetBy(op),
                             [&](const Register& name) { return registers.contains(name); });
}

bool keepsState(const Operator& op) {
  return std::holds_alternative<Forget>(op) || std::holds_alternative<Dedupe>(op) ||
         std::holds_alternative<Weigh>(op) || std::holds_alternative<Unite>(op);
}

/// Whether it can hand on one row more than once.
bool repeatsRows(const Operator& op, const Program& program) {
  const auto* lookup = std::get_if<Lookup>(&op);
  if (!lookup) return isLoop(op);
  const Resource& source = program.resources[lookup->source];
  return lookup->keys.size() < source.layout.size() &&
         !(lookup->distinct && lookup->outputs.empty()) &&
         !(source.isAddressedByTerm() && !lookup->keys.empty());
}

void skipEqualRows(Lookup& lookup, const ir::VarSet& read, const Program& program) {
  const Resource& source = program.resources[lookup.source];
  if (!source.isSorted()) return;
  while (!lookup.outputs.empty() && !read.contains(lookup.outputs.back()))
    lookup.outputs.pop_back();
  lookup.distinct |= lookup.keys.size() + lookup.outputs.size() < source.layout.size();
}

void stopAtFirstRowsIn(SetRegion& region, const Program& program) {
  Chain& chain = region.chain;
  const size_t earliest = std::max(region.begin, region.firstFree);
  for (size_t at = region.begin; at < region.end; ++at) {
    if (auto* lookup = std::get_if<Lookup>(&chain[at]))
      skipEqualRows(*lookup, region.readFrom(at + 1), program);
  }
  for (size_t end = region.end; end > earliest; --end) {
    const ir::VarSet read = region.readFrom(end);
    size_t begin = end;
    while (begin > earliest && !keepsState(chain[begin - 1]) && !setsAnyOf(chain[begin - 1], read))
      --begin;
    while (begin < end && !repeatsRows(chain[begin], program)) ++begin;
    if (begin == end || (region.endsAtFirstRow && end == region.end)) continue;
    const auto first = chain.begin() + static_cast<ptrdiff_t>(begin);
    const auto last = chain.begin() + static_cast<ptrdiff_t>(end);
    Operator probe(Probe{{first, last}, Probe::Keep::IfAny});
    probe.expectedRuns = first->expectedRuns;
    chain.insert(chain.erase(first, last), std::move(probe));
    region.end -= end - begin - 1;
    end = begin + 1;
  }
}

}  // namespace

void stopAtFirstRows(Program& program, const Options& /*options*/) {
  for (Pipeline& pipeline : program.pipelines)
    forEachSetRegion(pipeline, program,
                     [&](SetRegion& region) { stopAtFirstRowsIn(region, program); });
}

}  // namespace trivium::plan

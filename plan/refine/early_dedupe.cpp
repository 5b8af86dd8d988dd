// In `:a :club/:member/:club/:member ?b` under DISTINCT, each member leads to the club again.
// Testing a bit for the club spares the loop over all its members.

#include <algorithm>
#include <utility>

#include "plan/refine/refine.h"
#include "plan/refine/set_regions.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// Whether a repeated row would cost these operators more than several tests for repeats do.
bool multipliesMuch(std::span<const Operator> chain, const Costs& costs) {
  const auto* first = std::get_if<Lookup>(&chain.front());
  return !first || first->estimatedRows >= costs.ratios.repeatsMultiply ||
         std::ranges::any_of(chain.subspan(1), isLoop);
}

/// The longest stretch before `cut` of which only one register is read from there on.
struct Stretch {
  size_t begin;
  std::optional<Register> term;
  /// It can give the same term twice.
  bool repeats = false;
};

Stretch stretchBefore(size_t cut, const SetRegion& region, const ir::VarSet& read) {
  Stretch stretch{cut};
  for (; stretch.begin > region.begin; --stretch.begin) {
    const Operator& op = region.chain[stretch.begin - 1];
    const ir::VarSet set = registersSetBy(op);
    ir::VarSet kept = set;
    std::erase_if(kept, [&](const Register& name) { return !read.contains(name); });
    if (kept.size() > (stretch.term ? 0 : 1)) break;
    if (!kept.empty()) stretch.term = *kept.begin();
    stretch.repeats |=
        std::holds_alternative<Branch>(op) || (isLoop(op) && kept.size() < set.size());
  }
  return stretch;
}

/// Returns the number of operators that it added.
size_t dedupeBefore(size_t cut, SetRegion& region, Program& program, const Costs& costs) {
  Chain& chain = region.chain;
  const ir::VarSet read = region.readFrom(cut);
  const auto [begin, term, repeats] = stretchBefore(cut, region, read);
  if (!term || program.registers.typeOf(*term).type != Type::Term ||
      program.unsettled.contains(*term))
    return 0;
  const auto isRead = [&](const Register& name) { return read.contains(name); };
  const bool spansRuns =
      begin == 0 && region.runs && std::ranges::none_of(region.runs->varying, isRead);
  if (!repeats && (!spansRuns || region.runs->varying.empty())) return 0;
  if ((spansRuns ? cut : begin) < region.firstFree) return 0;
  if (!spansRuns && !multipliesMuch(std::span(chain).first(region.end).subspan(cut), costs))
    return 0;

  const auto marks = static_cast<ResourceId>(program.resources.size());
  program.resources.push_back({resource::Marks{}, {Type::Term}});
  chain.insert(chain.begin() + static_cast<ptrdiff_t>(cut), Dedupe{marks, {ir::column(*term)}});
  if (spansRuns) {
    region.runs->sets.push_back(marks);
    return 1;
  }
  chain.insert(chain.begin() + static_cast<ptrdiff_t>(begin), Forget{marks});
  return 2;
}

void dedupeIn(SetRegion& region, Program& program, const Costs& costs) {
  for (size_t cut = region.begin + 1; cut < region.end; ++cut) {
    const Operator& op = region.chain[cut];
    const bool isCostly =
        std::holds_alternative<Probe>(op) || (isLoop(op) && !registersSetBy(op).empty());
    if (!isCostly || std::holds_alternative<Dedupe>(region.chain[cut - 1])) continue;
    const size_t added = dedupeBefore(cut, region, program, costs);
    cut += added;
    region.end += added;
  }
}

void dedupeInSteps(Block& block, Program& program, const Costs& costs) {
  for (Step& step : std::exchange(block, {})) {
    for (Block* nested : blocksOf(step)) dedupeInSteps(*nested, program, costs);
    if (const auto* run = std::get_if<Run>(&step)) {
      const auto dedupe = [&](SetRegion& region) { dedupeIn(region, program, costs); };
      for (const ResourceId set :
           forEachSetRegion(program.pipelines[run->pipeline], program, dedupe))
        block.emplace_back(Reset{set});
    }
    block.push_back(std::move(step));
  }
}

}  // namespace

void dedupeBetweenJoins(Program& program, const Options& options) {
  dedupeInSteps(program.main, program, options.costs);
}

}  // namespace trivium::plan

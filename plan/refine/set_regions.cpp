#include "plan/refine/set_regions.h"

#include <algorithm>

#include "plan/registers.h"
#include "support/overloaded.h"

namespace trivium::plan {
namespace {

using Visit = std::function<void(SetRegion&)>;

bool ignoresRepeats(const Operator& sink, const Program& program) {
  if (const auto* append = std::get_if<Append>(&sink)) {
    const Resource& target = program.resources[append->target];
    if (const auto* table = std::get_if<resource::Table>(&target.kind))
      return table->firstRows == 1U;
    if (const auto* output = std::get_if<resource::Output>(&target.kind)) return output->mayRepeat;
    return target.is<resource::Pairs>() || target.is<resource::Growing>() ||
           target.is<resource::Frontier>();
  }
  if (const auto* aside = std::get_if<Aside>(&sink))
    return ignoresRepeats(aside->chain.back(), program);
  if (!std::holds_alternative<Fold>(sink)) return false;
  const Fold& fold = std::get<Fold>(sink);
  const auto& groups = std::get<resource::Groups>(program.resources[fold.groups].kind);
  for (size_t i = 0; i < fold.contributions.size(); ++i) {
    if (!fold.contributions[i].once && !picksAnInput(groups.accumulators[i].reducer)) return false;
  }
  return true;
}

bool takesOneRow(const Operator& op) {
  const auto* limit = std::get_if<Limit>(&op);
  return limit && limit->offset == 0 && limit->limit == 1U && limit->per.empty();
}

ir::VarSet united(ir::VarSet names, ir::VarSet more) {
  names.merge(more);
  return names;
}

class RegionFinder {
 public:
  explicit RegionFinder(const Visit& visit) : visit_(visit) {}

  /// Visits a region, after the chains that are nested in it.
  void within(SetRegion region) const {
    const std::span<Operator> all = std::span(region.chain).first(region.end).subspan(region.begin);
    if (!isRepeatable(all)) return below(all);
    ir::VarSet varying = region.runs ? region.runs->varying : ir::VarSet();
    for (size_t at = region.begin; at < region.end; ++at) {
      Operator& op = region.chain[at];
      if (auto* branch = std::get_if<Branch>(&op)) {
        withinArms(*branch, region, at, varying);
      } else if (auto* fallback = std::get_if<Fallback>(&op)) {
        // Whether it has a row must not depend on earlier runs.
        within(regionOf(fallback->attempt));
      } else {
        below({&op, 1});
      }
      if (region.runs) varying.merge(registersSetBy(op));
    }
    visit_(region);
  }

  /// Finds the regions in operators whose own rows all count.
  void below(std::span<Operator> operators) const {
    for (Operator& op : operators) {
      std::visit(
          Overloaded{[&](Probe& probe) {
                       within({.chain = probe.chain,
                               .begin = 0,
                               .end = probe.chain.size(),
                               .endsAtFirstRow = true});
                     },
                     // Only rules share a join, and their members are sets.
                     [&](Aside& aside) {
                       const size_t last = aside.chain.size() - 1;
                       within({aside.chain, 0, last, registersNeededBy({&aside.chain[last], 1})});
                     },
                     [&](Search& search) {
                       within(regionOf(search.seed));
                       const Runs steps{{search.row.begin(), search.row.end()}, search.passed};
                       within(regionOf(search.step, &steps));
                     },
                     [&](Meet& meet) {
                       for (Arm* arm : {&meet.seed, &meet.forward.step, &meet.backward.step})
                         within(regionOf(*arm));
                     },
                     // It records each step, and so must see them all.
                     [](Batch& /*batch*/) {},
                     [&](auto& /*other*/) {
                       for (Chain* nested : chainsOf(op)) beforeDedupes(*nested, nested->size());
                     }},
          op);
    }
  }

  /// Finds the regions among the first operators of a chain, whose rows all count in the end.
  void beforeDedupes(Chain& chain, size_t end) const {
    const auto isDedupe = [](const Operator& op) { return std::holds_alternative<Dedupe>(op); };
    size_t last = end;
    while (last > 0 && !isDedupe(chain[last - 1])) --last;
    below(std::span(chain).first(end).subspan(last));
    if (last == 0) return;
    const Dedupe dedupe = std::get<Dedupe>(chain[--last]);
    const auto empties = [&](const Operator& op) {
      return std::holds_alternative<Forget>(op) && std::get<Forget>(op).set == dedupe.set;
    };
    size_t begin = last;
    while (begin > 0 && !empties(chain[begin - 1])) --begin;
    if (begin == 0) return beforeDedupes(chain, last);
    // Whatever is read after it is in its row, or is set before its set is emptied.
    within({chain, begin, last, registersNeededBy({}, dedupe.row)});
    beforeDedupes(chain, begin - 1);
  }

 private:
  static SetRegion regionOf(Arm& arm, const Runs* runs = nullptr) {
    return {arm.chain, 0, arm.chain.size(), registersNeededBy({}, arm.results), runs};
  }

  void withinArms(Branch& branch, const SetRegion& outer, size_t position,
                  const ir::VarSet& varying) const {
    const ir::VarSet later = outer.readFrom(position + 1);
    std::optional<Runs> runs;
    if (outer.runs) runs.emplace(varying, outer.runs->sets);
    for (Arm& arm : branch.arms) {
      SetRegion inner = regionOf(arm, runs ? &*runs : nullptr);
      inner.readLater = united(std::move(inner.readLater), later);
      within(std::move(inner));
    }
  }

  const Visit& visit_;
};

}  // namespace

ir::VarSet SetRegion::readFrom(size_t position) const {
  return united(registersNeededBy(std::span(chain).first(end).subspan(position)), readLater);
}

std::vector<ResourceId> forEachSetRegion(Pipeline& pipeline, const Program& program,
                                         const Visit& visit) {
  Chain& chain = pipeline.chain;
  const auto dropsRepeats = [](const Operator& op) { return std::holds_alternative<Dedupe>(op); };
  size_t end = std::ranges::find_if(chain, takesOneRow) - chain.begin();
  const bool endsAtFirstRow = end < chain.size();
  while (!endsAtFirstRow && end > 0 && ignoresRepeats(chain[end - 1], program)) --end;
  // A Dedupe whose set nothing in the pipeline empties sees all rows.
  for (size_t at = 0; at < end; ++at) {
    if (dropsRepeats(chain[at]) && isRepeatable(std::span(chain).first(at)) &&
        !isRepeatable(std::span(chain).first(at + 1)))
      end = at;
  }
  std::vector<ResourceId> sets;
  const RegionFinder finder(visit);
  if (end == chain.size() || !isRepeatable(std::span(chain).first(end))) {
    finder.beforeDedupes(chain, chain.size());
    return sets;
  }
  finder.below(std::span(chain).subspan(end));
  const Runs morsels{{}, sets};
  const size_t firstFree =
      1 + pipeline.source.value_or(std::ranges::find_if(chain, isLoop) - chain.begin());
  finder.within({chain, 0, end, registersNeededBy(std::span(chain).subspan(end)), &morsels,
                 firstFree, endsAtFirstRow && takesOneRow(chain[end])});
  return sets;
}

}  // namespace trivium::plan

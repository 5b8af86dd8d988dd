// Joins with a cycle and a growing relation. Where two inputs can both give the next column, each
// row loops over the one that has fewer rows for it, and looks these up in the other. As in an
// intersection the work follows the shorter, but neither has to be sorted.

#include <algorithm>

#include "plan/choose/access.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

VarSet columnsOf(const Joining& join, size_t turn, bool known) {
  VarSet columns = join.inputs[turn].schema().nameSet();
  std::erase_if(columns, [&](const Var& name) { return join.steps.row().has(name) != known; });
  return columns;
}

/// The rows that the input has for the row at hand, if they can be counted without a loop.
std::optional<choice::Access> countableRange(const Joining& join, size_t turn) {
  const Plan& input = join.inputs[turn];
  const VarSet keys = columnsOf(join, turn, true);
  if (keys.empty() || !(isGrowing(join.chooser.catalog, input) || isSortable(join.chooser, input)))
    return std::nullopt;
  const Decision rows = join.chooser.choose(input, {join.steps.site.nested(), keys});
  const auto* access = rows.getIf<choice::Access>();
  using enum choice::Access::Path;
  const bool isCountable =
      access && access->keys > 0 && access->keys < access->order.size() &&
      (access->path == Sorted || access->path == Regrouped ||
       (access->path == Direct && access->keys == 1 &&
        choice::isKeyed(join.chooser.catalog.relations(), std::get<ResourceId>(access->source))));
  return isCountable ? std::optional(*access) : std::nullopt;
}

/// A later input that could give some of the columns that the one at `turn` adds. Taking it now
/// must not put a loop before a test that was meant to come first.
std::optional<size_t> rivalOf(const Joining& join, size_t turn) {
  const VarSet added = columnsOf(join, turn, false);
  const auto isAdded = [&](const Var& name) { return added.contains(name); };
  bool isNextLoop = true;
  for (size_t later = turn + 1; later < join.inputs.size(); ++later) {
    if (join.joined[later]) continue;
    const VarSet open = columnsOf(join, later, false);
    const bool onlyTests = std::ranges::all_of(open, isAdded);
    if ((onlyTests || isNextLoop) && std::ranges::any_of(open, isAdded) &&
        countableRange(join, later))
      return later;
    isNextLoop &= onlyTests;
  }
  return std::nullopt;
}

Decision joinOfTwo(const Joining& join, size_t outer, size_t inner) {
  VarSet given = columnsOf(join, outer, true);
  given.merge(columnsOf(join, inner, true));
  const Site site = join.steps.site.nested();
  JoinSteps steps(join.chooser, choice::Join::Method::Pairwise, given, site);
  steps.loopOver(join.inputs[outer], {});
  steps.loopOver(join.inputs[inner], {});
  return std::move(steps).finish({site, given});
}

/// Returns false if the input has no rival, or is as short as any could be.
bool joinWithRival(Joining& join, size_t turn) {
  const std::optional<choice::Access> range = countableRange(join, turn);
  const bool mayBeLong = range && (isGrowing(join.chooser.catalog, join.inputs[turn]) ||
                                   range->rowsPerCall > join.chooser.costs.ratios.nearlyUnique);
  const std::optional<size_t> rival = mayBeLong ? rivalOf(join, turn) : std::nullopt;
  if (!rival) return false;
  join.steps.add(
      {choice::ShorterFirst{{*range, countableRange(join, *rival).value()},
                            {joinOfTwo(join, turn, *rival), joinOfTwo(join, *rival, turn)}}});
  join.joined[turn] = join.joined[*rival] = true;
  return true;
}

}  // namespace

void joinShorterFirst(Joining& join) {
  for (size_t turn = 0; turn < join.inputs.size(); ++turn) {
    if (!join.joined[turn] && !joinWithRival(join, turn)) join.joinWhole(turn, {});
    join.steps.site.calls = join.rows[turn];
    join.testEarly();
  }
}

}  // namespace trivium::plan

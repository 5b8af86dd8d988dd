#include "plan/joins/joins.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "plan/choose/access.h"
#include "plan/cost/join_order.h"
#include "plan/recursion/invariants.h"

namespace trivium::plan {

using namespace ir;

namespace {

struct Method {
  choice::Join::Method name;
  bool (*applies)(const Chooser& chooser, const Plan& plan, const VarSet& given);
  void (*addSteps)(Joining& join);
};

bool needsMultiway(const Chooser& chooser, const Plan& plan, const VarSet& given) {
  const std::vector<Plan>& inputs = plan.getIf<Join>()->inputs;
  const JoinMethod wanted = chooser.options.joins;
  const bool isWanted = wanted == JoinMethod::Multiway ||
                        (wanted == JoinMethod::Auto && !columnsOnCycles(inputs, given).empty());
  return isWanted && shareBoundTerms(inputs);
}

/// A growing relation is not sorted, and so cannot be intersected with others.
bool needsShorterFirst(const Chooser& chooser, const Plan& plan, const VarSet& given) {
  const auto grows = [&](const Plan& input) { return isGrowing(chooser.catalog, input); };
  return (std::ranges::any_of(plan.getIf<Join>()->inputs, grows) ||
          chooser.ordered.contains(plan.identity())) &&
         needsMultiway(chooser, plan, given);
}

bool always(const Chooser& /*chooser*/, const Plan& /*plan*/, const VarSet& /*given*/) {
  return true;
}

/// The first that applies is taken.
constexpr std::array kMethods = {
    Method{choice::Join::Method::Multiway, needsShorterFirst, joinShorterFirst},
    Method{choice::Join::Method::Multiway, needsMultiway, joinByVariables},
    Method{choice::Join::Method::Pairwise, always, joinPairwise},
};

/// By input: what grouping the join's rows by `keys` loses to cache misses if the loops start
/// there. A scan that has some of the keys hands on their terms in turn, and few groups are in use
/// at once.
std::vector<double> costsOfGrouping(Chooser& chooser, const Plan& plan, const VarSet& keys) {
  const Size& size = chooser.size(plan);
  std::vector<double> costs;
  for (const Plan& input : plan.getIf<Join>()->inputs) {
    double inUse = 1;
    double rowsInTurn = size.rows;
    for (const Var& key : keys) {
      if (input.getIf<Scan>() && input.schema().has(key)) {
        rowsInTurn /= size.distinctIn(key);
      } else if (plan.schema().has(key)) {
        inUse *= size.distinctIn(key);
      }
    }
    const bool misses = std::min(inUse, rowsInTurn) > chooser.costs.thresholds.groupsInCache;
    costs.push_back(misses ? chooser.costs.perRow.cacheMiss * size.rows : 0);
  }
  return costs;
}

}  // namespace

bool shareBoundTerms(const std::vector<Plan>& inputs) {
  std::map<Var, CellType> seen;
  for (const Plan& input : inputs) {
    for (const Column& each : input.schema()) {
      const auto [first, isNew] = seen.emplace(each.name, each.cell);
      if (!isNew && (each.cell != CellType{} || first->second != CellType{})) return false;
    }
  }
  return true;
}

Decision chooseJoin(Chooser& chooser, const Plan& plan, std::vector<Expr> conditions,
                    const Request& request) {
  const std::vector<Plan>& inputs = plan.getIf<Join>()->inputs;
  if (request.standsAlone()) {
    if (const auto fewer = withInvariantsJoined(chooser, inputs); fewer.size() < inputs.size())
      return chooseJoin(chooser, Plan(Join{fewer}), std::move(conditions), request);
  }
  if (const std::optional<Plan> keyed = withEqualityKeys(chooser, inputs, conditions, request)) {
    Decision rows = chooseJoin(chooser, *keyed, std::move(conditions), request);
    return chooser.decide(choice::Project{std::move(rows), plan.schema().names()}, request);
  }
  VarSet start = request.given;
  std::erase_if(start, [&](const Var& name) { return !plan.schema().binds(name); });
  if (const std::optional<Plan> cases = asUnionOfJoins(chooser, plan, conditions, request))
    return chooser.choose(*cases, request);
  if (std::optional<Decision> ranged = joinByRanges(chooser, plan, conditions, start, request))
    return *std::move(ranged);
  const bool standsAlone = request.site.opensPipeline && start.empty();
  std::vector<double> costsIfFirst;
  if (standsAlone) {
    costsIfFirst = costsOfIndexing(chooser, inputs);
    if (std::ranges::max(costsIfFirst) == 0)
      costsIfFirst = costsOfGrouping(chooser, plan, request.together);
  }
  const double calls = request.site.calls;
  const bool isOrdered = chooser.ordered.contains(plan.identity());
  std::vector<size_t> first(isOrdered ? inputs.size() : 0);
  std::iota(first.begin(), first.end(), 0);
  const JoinOrder order = orderJoin(inputs, conditions, start, calls, chooser.model,
                                    {costsIfFirst, request.site.duplicatesMatter, first});
  const Method& method = *std::ranges::find_if(
      kMethods, [&](const Method& each) { return each.applies(chooser, plan, start); });

  Joining join{.chooser = chooser,
               .request = request,
               .steps = JoinSteps(chooser, method.name, start, request.site),
               .joined = std::vector<bool>(inputs.size()),
               .checked = std::vector<size_t>(inputs.size()),
               .conditions = std::move(conditions),
               .standsAlone = standsAlone};
  for (size_t turn = 0; turn < inputs.size(); ++turn) {
    join.inputs.push_back(inputs[order.inputs[turn]]);
    join.rows.push_back(calls * order.rows[turn]);
  }
  // A sweep runs ahead of all rounds, even for a way that is never taken.
  if (!isOrdered) reduce(join);
  method.addSteps(join);
  return std::move(join.steps).finish(request);
}

}  // namespace trivium::plan

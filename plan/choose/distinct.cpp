// Duplicates are removed with as little memory as the order of the rows allows.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "plan/choose/access.h"
#include "plan/choose/storing.h"
#include "plan/joins/steps.h"

namespace trivium::plan {

using namespace ir;

namespace {

using Dedupe = choice::Distinct::Method;

const Plan& inputOf(const Plan& distinct) { return distinct.getIf<Distinct>()->input; }

std::optional<Decision> fromIndex(Chooser& chooser, const Plan& plan, const Request& request) {
  return readDistinct(chooser, inputOf(plan), request);
}

std::optional<Decision> byFirstRow(Chooser& chooser, const Plan& plan, const Request& request) {
  if (request.given.size() < plan.schema().size()) return std::nullopt;
  Decision input = chooser.choose(inputOf(plan), {request.site.nested().asSet(), request.given});
  return chooser.decide(choice::Distinct{std::move(input), Dedupe::FirstRow}, request);
}

std::optional<Decision> withinEachCall(Chooser& chooser, const Plan& plan, const Request& request) {
  if (request.standsAlone()) return std::nullopt;
  Decision input = chooser.choose(inputOf(plan), {request.site.nested().asSet(), request.given});
  return chooser.decide(choice::Distinct{std::move(input), Dedupe::SetPerCall}, request);
}

/// The terms of one column, if it pays to evaluate the input for each of them in turn.
std::optional<Plan> partitioningOf(Chooser& chooser, const Plan& plan) {
  const Plan& input = inputOf(plan);
  if (input.isVolatile() || isLeaf(input) || chooser.properties.mustStream(input))
    return std::nullopt;
  double least = chooser.model.cost(plan, {});
  std::optional<Plan> best;
  for (const Column& each : input.schema()) {
    for (const Scan& scan : scansBehind(input, each.name)) {
      const Plan narrow = ignoringAllBut(Plan(scan), {each.name});
      if (narrow.schema().size() > 1) continue;
      const double parts = chooser.size(narrow).distinctIn(each.name);
      const double cost =
          (chooser.model.costOfCalls(input, {each.name}, parts) + chooser.size(input).rows) *
          (parts < chooser.costs.thresholds.keysForThreads ? 2 : 1);
      if (cost >= least) continue;
      least = cost;
      best = distinct(narrow);
    }
  }
  return best;
}

/// Duplicates then arise within one key only, where a small set or a bitmap finds them.
std::optional<Decision> keyByKey(Chooser& chooser, const Plan& plan, const Request& request) {
  const std::optional<Plan> keys = partitioningOf(chooser, plan);
  if (!keys) return std::nullopt;
  JoinSteps join(chooser, choice::Join::Method::ByKey, {}, request.site);
  join.loopOver(chooser.choose(*keys, {join.site}));
  join.loopOver(chooser.choose(plan, {join.site, keys->schema().nameSet()}));
  return std::move(join).finish(request);
}

std::optional<Decision> overAllRows(Chooser& chooser, const Plan& plan, const Request& request) {
  const size_t depth = chooser.catalog.depthOf(plan);
  Decision input = chooser.choose(
      inputOf(plan), {.site = request.stopsEarly ? request.site.asSet() : Site().asSet(),
                      .together = plan.schema().nameSet(),
                      .stopsEarly = request.stopsEarly});
  const Size& size = chooser.size(plan);
  // One thread sees all rows that agree in the first columns of a sorted source.
  if (!input.traits.isSerial && !input.traits.sortedBy.empty()) {
    choice::Distinct op{.method = Dedupe::SetPerRun, .expectedRuns = 1};
    for (const VarSet& names : input.traits.sortedBy)
      op.expectedRuns *= size.distinctIn(op.runColumns.emplace_back(*names.begin()));
    op.input = std::move(input);
    return chooser.decide(std::move(op), request);
  }
  if (input.traits.isSerial || request.stopsEarly)
    return chooser.decide(choice::Distinct{std::move(input), Dedupe::SetOfAllRows}, request);
  const Plan groups(Aggregate{inputOf(plan), plan.schema().names()});
  return readPlaced(chooser,
                    storeGroups(chooser, groups, std::move(input), depth, size.rows, request), plan,
                    request);
}

}  // namespace

Decision chooseDistinct(Chooser& chooser, const Plan& plan, const Request& request) {
  return firstOf<Plan>({fromIndex, byFirstRow, withinEachCall, keyByKey, overAllRows}, chooser,
                       plan, request);
}

}  // namespace trivium::plan

#include "plan/joins/steps.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "plan/choose/storing.h"
#include "plan/choose/traits.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Whether the calls would read many rows in vain, if they did not look up a column of the plan
/// that may be unbound.
bool paysToStoreByOpenColumn(Chooser& chooser, const Plan& plan, double calls) {
  return !chooser.catalog.readsRow(plan) && !chooser.properties.mustStream(plan) &&
         (calls - 1) * chooser.size(plan).rows > chooser.costs.thresholds.morePipelines;
}

Plan asLeaf(Chooser& chooser, const Plan& plan, const VarSet& keys) {
  return storeAsRelation(chooser, plan, plan.schema().names(), keys);
}

/// The rows of a table that hold the given term in `key`, and then those that leave it unbound.
Decision lookUpOpenColumn(Chooser& chooser, const Plan& table, const Var& key, const Site& site) {
  const Request request{site, {key}};
  JoinSteps unbound(chooser, choice::Join::Method::Pairwise, {key}, site);
  std::vector<Var> others = table.schema().names();
  std::erase(others, key);
  unbound.loopOver(
      chooseStored(chooser, project(filter(table, negation(isBound(key))), others), {site}));
  choice::Union both{{chooser.choose(table, request), std::move(unbound).finish(request)}};
  Decision decision = chooser.decide(std::move(both), request);
  decision.rows = chooser.expectedRows(table, request);
  return decision;
}

/// A cell that may be unbound is still the best key there is, in the rows where it is bound.
choice::Split splitOn(Chooser& chooser, Plan input, std::vector<Var> columns, const Site& site) {
  const auto isBound = [&](const Var& name) { return input.schema().binds(name); };
  if (!std::ranges::all_of(columns, isBound))
    input = asLeaf(chooser, input, {columns.begin(), columns.end()});
  choice::Split split{columns};
  for (const Var& name : columns) {
    split.inputs.push_back(isBound(name) ? chooseInPlaceOrStored(chooser, input, {site, {name}})
                                         : lookUpOpenColumn(chooser, input, name, site));
  }
  // No one knows how many rows have none of them bound. If all do, evaluating the input for each
  // wastes the ratio of its cost to its rows. If none does, storing it wastes the ratio of its cost
  // to that of the other arms. Take the smaller risk.
  const double others = site.calls * chooser.model.cost(input, {columns.front()});
  const Request rarely{{1, false, site.duplicatesMatter}};
  split.inputs.push_back(chooser.size(input).rows > others
                             ? chooser.choose(input, rarely)
                             : chooseInPlaceOrStored(chooser, input, {site}));
  return split;
}

}  // namespace

JoinSteps::JoinSteps(Chooser& chooser, choice::Join::Method method, const VarSet& start, Site site)
    : site(site), chooser_(chooser), join_{method, start}, traits_(traitsAtStart(start)) {}

void JoinSteps::add(choice::JoinStep step) {
  step.calls = site.calls;
  addStep(traits_, join_.steps.emplace_back(std::move(step)));
  site.opensPipeline &= traits_.isFree;
}

void JoinSteps::loopOver(Decision input) {
  const double rows = input.rows;
  add({choice::Loop{std::move(input)}});
  site.calls = rows;
}

void JoinSteps::loopOver(const Plan& input, const Request& wishes) {
  Request request = wishes;
  request.site = site;
  // The shared columns that are no keys as they are: the input may leave them unbound, or the row.
  VarSet open;
  std::vector<Var> uncertain;
  for (const auto& [name, cell] : input.schema()) {
    const Column* known = row().find(name);
    if (!known) continue;
    if (known->cell.nullable) {
      uncertain.push_back(name);
    } else {
      (cell.nullable ? open : request.given).insert(name);
      // Making a term of the cell takes an operator.
      request.site.opensPipeline &= known->cell.type == Type::Term;
    }
  }
  // Nothing but this would end the loop over a leaf without columns, if it comes first.
  const bool isPlainLeaf = isLeaf(input) && (input.schema().size() > 0 || input.getIf<Values>());
  if (!site.duplicatesMatter && !isPlainLeaf && !input.isVolatile() && !input.makesCalls() &&
      request.given.size() == input.schema().size())
    return loopOver(chooseInPlaceOrStored(chooser_, distinct(input), request));
  if (!request.given.empty() || input.isVolatile())
    return loopOver(chooseInPlaceOrStored(chooser_, input, request));
  const bool hasOpenKeys = paysToStoreByOpenColumn(chooser_, input, site.calls);
  if (!open.empty() && hasOpenKeys)
    return loopOver(
        lookUpOpenColumn(chooser_, asLeaf(chooser_, input, open), *open.begin(), site.nested()));
  std::erase_if(uncertain,
                [&](const Var& name) { return !hasOpenKeys && !input.schema().binds(name); });
  if (uncertain.empty()) return loopOver(chooseInPlaceOrStored(chooser_, input, request));
  uncertain.resize(std::min(uncertain.size(), chooser_.costs.effort.splitColumns));
  add({splitOn(chooser_, input, std::move(uncertain), site.nested())});
}

Decision JoinSteps::finish(const Request& request) && {
  Decision decision = chooser_.decide(std::move(join_), request);
  decision.rows = site.calls;
  return decision;
}

Decision chooseCompatible(Chooser& chooser, const Plan& plan, VarSet known, Site site) {
  std::erase_if(known, [&](const Var& name) { return !plan.schema().has(name); });
  if (std::ranges::all_of(known, [&](const Var& name) { return plan.schema().binds(name); }))
    return chooseInPlaceOrStored(chooser, plan, {site, known});
  JoinSteps join(chooser, choice::Join::Method::Pairwise, known, site);
  join.loopOver(plan, {});
  return std::move(join).finish({site, known});
}

}  // namespace trivium::plan

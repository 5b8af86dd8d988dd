#include "plan/recursion/rules.h"

#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

std::optional<Var> Proposal::key(const Catalog& catalog) const {
  const Target& first = targets.front();
  if (first.columns.empty() || !choice::isOfPairs(catalog.relations(), first.head->placed.id))
    return std::nullopt;
  return first.columns.front();
}

void proposeAtOnce(Chooser& chooser, const Proposal& proposal, choice::Block& block) {
  if (isNothing(proposal.rows)) return;
  std::vector<choice::Sink> sinks;
  for (const auto& [head, columns, origin] : proposal.targets) {
    const size_t width = chooser.catalog.relations()[head->placed.id].cells.size();
    sinks.push_back({head->placed.id, std::vector(width, unbound()), origin});
    for (size_t i = 0; i < columns.size(); ++i)
      sinks.back().cells[head->placed.columns[i]] = column(columns[i]);
  }
  Request request{.site = Site().asSet(), .endsPipeline = true};
  if (const std::optional<Var> key = proposal.key(chooser.catalog)) request.together = {*key};
  block.emplace_back(choice::Fill{chooser.choose(proposal.rows, request), std::move(sinks)});
}

std::vector<Plan> alternativesOf(const Plan& plan, const Costs& costs) {
  std::vector<Plan> all;
  if (const auto* branches = plan.getIf<Union>()) {
    for (const Plan& input : branches->inputs) {
      for (const Plan& each : alternativesOf(input, costs))
        all.push_back(project(each, plan.schema().names()));
    }
  } else if (plan.getIf<Project>() || plan.getIf<Filter>() || plan.getIf<Extend>()) {
    for (const Plan& each : alternativesOf(childrenOf(plan.node()).front(), costs))
      all.push_back(mapChildren(plan, [&](const Plan& /*input*/) { return each; }));
  }
  return all.empty() || all.size() > costs.effort.alternatives ? std::vector{plan} : all;
}

void propose(Chooser& chooser, const Proposal& proposal, choice::Block& block) {
  const std::optional<Var> key = proposal.key(chooser.catalog);
  if (!key || proposal.targets.front().columns.size() != 2)
    return proposeAtOnce(chooser, proposal, block);
  VarSet needed;
  for (const Proposal::Target& target : proposal.targets)
    needed.insert(target.columns.begin(), target.columns.end());
  for (const Plan& rule : alternativesOf(proposal.rows, chooser.costs))
    proposeAtOnce(chooser, {groupedBy(chooser, rule, *key, needed), proposal.targets}, block);
}

}  // namespace trivium::plan

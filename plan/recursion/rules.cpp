#include "plan/recursion/rules.h"

#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/recursion/rule_body.h"

namespace trivium::plan {

using namespace ir;

Proposal::Proposal(Plan rows, const Head& head)
    : rows(std::move(rows)), targets{{&head}}, columns(head.member.columns) {
  if (head.isInPairs && !columns.empty()) key = columns.front();
  isOfPairs = key && columns.size() == 2;
}

Proposal Proposal::withRows(Plan others) const {
  Proposal changed = *this;
  changed.rows = std::move(others);
  return changed;
}

void proposeAtOnce(Chooser& chooser, const Proposal& proposal, choice::Block& block) {
  if (isNothing(proposal.rows)) return;
  Request request{.site = Site().asSet(), .endsPipeline = proposal.row.empty()};
  if (proposal.key) request.together = {*proposal.key};
  choice::Fill fill{chooser.choose(proposal.rows, request)};
  if (!proposal.row.empty()) {
    fill.row = proposal.row;
    fill.passed = proposal.columns;
  }
  for (const auto& [head, rest, origin] : proposal.targets) {
    const auto& [id, columns, depth, isGrowing] = head->placed;
    choice::Sink sink{id, std::vector(chooser.catalog.relations()[id].cells.size(), unbound()),
                      origin};
    for (size_t i = 0; i < columns.size(); ++i)
      sink.cells[columns[i]] = column(head->member.columns[i]);
    if (rest) sink.rest = chooser.choose(*rest, {request.site.after(fill.rows).nested()});
    fill.sinks.push_back(std::move(sink));
  }
  block.emplace_back(std::move(fill));
}

std::vector<Plan> alternativesOf(const Plan& plan, const Costs& costs) {
  std::vector<Plan> all;
  if (const auto* branches = plan.getIf<Union>()) {
    for (const Plan& input : branches->inputs) {
      for (const Plan& each : alternativesOf(input, costs))
        all.push_back(project(each, plan.schema().names()));
    }
  } else if (worksRowByRow(plan)) {
    for (const Plan& each : alternativesOf(childrenOf(plan.node()).front(), costs))
      all.push_back(mapChildren(plan, [&](const Plan& /*input*/) { return each; }));
  }
  return all.empty() || all.size() > costs.effort.alternatives ? std::vector{plan} : all;
}

void propose(Chooser& chooser, const Proposal& proposal, choice::Block& block) {
  if (!proposal.isOfPairs) return proposeAtOnce(chooser, proposal, block);
  const VarSet needed(proposal.columns.begin(), proposal.columns.end());
  for (const Plan& rule : alternativesOf(proposal.rows, chooser.costs))
    proposeAtOnce(chooser,
                  proposal.withRows(groupedBy(chooser, rule, proposal.key.value(), needed)), block);
}

}  // namespace trivium::plan

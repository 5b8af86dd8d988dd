#include "plan/recursion/rules.h"

#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

void proposeAtOnce(Chooser& chooser, const Plan& rows, const Head& head, choice::Block& block) {
  if (isNothing(rows)) return;
  const std::vector<Var>& columns = head.member.columns;
  const choice::Relations& relations = chooser.catalog.relations();
  choice::Sink sink{head.placed.id, std::vector(relations[head.placed.id].cells.size(), unbound())};
  for (size_t i = 0; i < columns.size(); ++i)
    sink.cells[head.placed.columns[i]] = column(columns[i]);
  Request request{.site = Site().asSet(), .endsPipeline = true};
  if (choice::isOfPairs(relations, head.placed.id) && !columns.empty())
    request.together = {columns.front()};
  block.emplace_back(choice::Fill{chooser.choose(rows, request), {std::move(sink)}});
}

}  // namespace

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

void propose(Chooser& chooser, const Plan& rows, const Head& head, choice::Block& block) {
  const std::vector<Var>& columns = head.member.columns;
  if (columns.size() != 2 || !choice::isOfPairs(chooser.catalog.relations(), head.placed.id))
    return proposeAtOnce(chooser, rows, head, block);
  for (const Plan& rule : alternativesOf(rows, chooser.costs)) {
    proposeAtOnce(chooser,
                  groupedBy(chooser, rule, columns.front(), {columns.begin(), columns.end()}), head,
                  block);
  }
}

}  // namespace trivium::plan

#include "ir/analysis/loop.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir {

const Plan* bodyOf(const Plan& plan) {
  if (const auto* let = plan.getIf<Let>()) return &let->body;
  if (const auto* fixpoint = plan.getIf<Fixpoint>()) return &fixpoint->body;
  const auto* loop = plan.getIf<Loop>();
  return loop ? &loop->body : nullptr;
}

const Next* nextOf(const Plan& pass) {
  const Plan* body = bodyOf(pass);
  return body ? nextOf(*body) : pass.getIf<Next>();
}

Plan endedBy(const Plan& pass, const Plan& ending) {
  const Plan* body = bodyOf(pass);
  if (!body) return ending;
  size_t later = childrenOf(pass.node()).size();
  return mapChildren(
      pass, [&](const Plan& child) { return --later == 0 ? endedBy(*body, ending) : child; });
}

RelationSet carriedNames(const Loop& loop) {
  RelationSet names;
  for (const Carried& each : loop.carried) names.insert(each.relation.name);
  return names;
}

bool isReadInPasses(const Plan& plan, const RelationName& name) {
  if (!plan.reads(name)) return false;
  if (const auto* loop = plan.getIf<Loop>(); loop && loop->pass.reads(name)) return true;
  return std::ranges::any_of(childrenOf(plan.node()),
                             [&](const Plan& child) { return isReadInPasses(child, name); });
}

std::optional<Plan> additionsTo(const Relation& relation, const Replacement& replacement) {
  const std::vector<Operand> asItIs(replacement.columns.begin(), replacement.columns.end());
  std::vector<Plan> branches = branchesOf(replacement.value);
  const auto whole = std::ranges::find_if(branches, [&](const Plan& branch) {
    const auto* read = branch.getIf<Read>();
    return read && read->relation.name == relation.name && read->operands == asItIs;
  });
  if (whole == branches.end()) return std::nullopt;
  branches.erase(whole);
  return unionOf(branches);
}

}  // namespace trivium::ir

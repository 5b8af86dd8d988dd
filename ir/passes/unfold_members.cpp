// Turns mutual recursion into that of fewer members, so that a closure shows as one however it is
// spelt. A member that does not read itself is replaced by its rules wherever the others read it.

#include <algorithm>

#include "ir/analysis/conjunction.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

constexpr size_t kMostUnfoldedRules = 16;

/// The inputs of a rule that read members. Nothing unless each is a plain Read.
std::optional<std::vector<Read>> recursiveInputsOf(Plan rule, const RelationSet& names) {
  while (rule.getIf<Project>() || rule.getIf<Extend>() || rule.getIf<Filter>())
    rule = childrenOf(rule.node()).front();
  std::vector<Read> reads;
  for (const Plan& input : conjunctionIn(rule).inputs) {
    if (!readsAny(input, names)) continue;
    if (!input.getIf<Read>()) return std::nullopt;
    reads.push_back(*input.getIf<Read>());
  }
  return reads;
}

/// Without the member's set of rows, a join would multiply their repeats. A linear recursion drops
/// those between its joins.
bool paysToUnfold(const Fixpoint& op, const Member& unfolded) {
  const RelationSet names = memberNames(op);
  bool isLinear = true;
  for (const Member& member : op.members) {
    for (const Plan& rule : branchesOf(member.step)) {
      const auto reads = recursiveInputsOf(rule, names);
      if (!reads || readsOf(rule, unfolded.relation.name).size() > 1) return false;
      isLinear &= reads->size() <= 1;
    }
  }
  return isLinear || std::ranges::all_of(branchesOf(unfolded.step), [](const Plan& rule) {
           const Conjunction parts = conjunctionIn(rule);
           return parts.inputs.size() == 1 && isLeaf(parts.inputs.front());
         });
}

std::optional<Plan> unfold(const Fixpoint& op, const Member& unfolded) {
  const RelationName& name = unfolded.relation.name;
  std::vector<Plan> definitions = branchesOf(unfolded.seed);
  std::ranges::move(branchesOf(unfolded.step), std::back_inserter(definitions));
  Fixpoint fewer = op;
  for (Member& member : fewer.members) {
    if (!member.step.reads(name)) continue;
    std::vector<Plan> rules;
    for (const Plan& rule : branchesOf(member.step)) {
      if (!rule.reads(name)) rules.push_back(rule);
      for (const Plan& definition : rule.reads(name) ? definitions : std::vector<Plan>())
        rules.push_back(replaceReads(rule, name, [&](const Read& read) {
          return instantiate(project(definition, unfolded.columns), unfolded.columns,
                             read.operands);
        }));
    }
    if (rules.empty() || rules.size() > kMostUnfoldedRules) return std::nullopt;
    member.step = project(unionOf(rules), member.columns);
  }
  return Plan(std::move(fewer));
}

/// Whether a rule only gives rows that its member has.
bool isIdle(const Plan& rule, const Member& member) {
  for (size_t i = 0; i < member.columns.size(); ++i) {
    if (!copies(rule, member.columns[i], member.relation.name, i)) return false;
  }
  return readsOf(rule, member.relation.name).size() == 1 &&
         recursiveInputsOf(rule, {member.relation.name});
}

std::optional<Plan> withoutIdleRules(const Fixpoint& op) {
  Fixpoint fewer = op;
  bool hasChanged = false;
  for (Member& member : fewer.members) {
    std::vector<Plan> rules = branchesOf(member.step);
    if (op.derivesOnce || member.step.makesCalls() ||
        std::erase_if(rules, [&](const Plan& rule) { return isIdle(rule, member); }) == 0)
      continue;
    member.step =
        project(rules.empty() ? nothing(member.step.schema()) : unionOf(rules), member.columns);
    hasChanged = true;
  }
  return hasChanged ? std::optional(Plan(std::move(fewer))) : std::nullopt;
}

std::optional<Plan> unfoldOne(const Fixpoint& op) {
  const auto isOfTerms = [](const Member& member) {
    return !mayVary(member.seed) && !mayVary(member.step) && !member.seed.makesCalls() &&
           !member.step.makesCalls() &&
           std::ranges::all_of(member.relation.cells,
                               [](CellType cell) { return cell == CellType{}; });
  };
  if (op.members.size() == 1 || op.maxRounds || op.derivesOnce || hasKeyedMember(op) ||
      !std::ranges::all_of(op.members, isOfTerms))
    return std::nullopt;
  for (const Member& member : op.members) {
    const auto readsIt = [&](const Member& other) {
      return other.step.reads(member.relation.name);
    };
    if (readsIt(member) || std::ranges::none_of(op.members, readsIt) || !paysToUnfold(op, member))
      continue;
    if (std::optional<Plan> fewer = unfold(op, member)) return fewer;
  }
  return std::nullopt;
}

}  // namespace

Plan unfoldMembers(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Fixpoint>(rewriteEach<Fixpoint>(plan, withoutIdleRules), unfoldOne);
}

}  // namespace trivium::ir

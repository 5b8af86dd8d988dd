// Leaves in a fixpoint only what recurses, and computes it where it is read.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// Whether the outcome depends on the round in which a row is found.
bool countsRounds(const Fixpoint& op) { return op.maxRounds || hasKeyedMember(op); }

bool hasNoRound(const Fixpoint& op) { return op.maxRounds && op.maxRounds->rounds == 0; }

/// The members that `plan` reads, directly or through their steps.
RelationSet neededBy(const Plan& plan, const Fixpoint& op) {
  RelationSet needed;
  for (std::vector<Plan> readers = {plan}; !readers.empty();) {
    const Plan reader = readers.back();
    readers.pop_back();
    for (const Member& member : op.members) {
      if (reader.reads(member.relation.name) && needed.insert(member.relation.name).second)
        readers.push_back(member.step);
    }
  }
  return needed;
}

Fixpoint restricted(Fixpoint op, const std::function<bool(const RelationName&)>& keeps) {
  std::erase_if(op.members, [&](const Member& member) { return !keeps(member.relation.name); });
  return op;
}

std::optional<Plan> dropUnreadMembers(const Fixpoint& op) {
  const RelationSet needed = neededBy(op.body, op);
  if (needed.size() == op.members.size()) return std::nullopt;
  return needed.empty() ? op.body : Plan(restricted(op, [&](const RelationName& name) {
    return needed.contains(name);
  }));
}

/// Branches of a step that read no member belong to the seed.
std::optional<Plan> seedWithBaseCases(const Fixpoint& op) {
  if (hasNoRound(op) || hasKeyedMember(op)) return std::nullopt;
  const RelationSet names = memberNames(op);
  Fixpoint seeded = op;
  bool changed = false;
  for (Member& member : seeded.members) {
    std::vector<Plan> base = branchesOf(member.seed);
    std::vector<Plan> recursive;
    for (const Plan& branch : branchesOf(member.step))
      (readsAny(branch, names) ? recursive : base).push_back(branch);
    changed |= recursive.size() < branchesOf(member.step).size();
    const auto united = [&](const std::vector<Plan>& branches) {
      return project(branches.empty() ? nothing(member.step.schema()) : unionOf(branches),
                     member.columns);
    };
    // Under a bound, the new seeds must be exactly what the first round gave.
    if (op.maxRounds && !(isNothing(member.seed) && isEmptyWithout(united(recursive), names)))
      return std::nullopt;
    member.seed = united(base);
    member.step = united(recursive);
  }
  if (seeded.maxRounds) seeded.maxRounds = seeded.maxRounds->afterFirst();
  return changed ? std::optional(Plan(std::move(seeded))) : std::nullopt;
}

/// Members that do not depend on the others are finished first, in a fixpoint of their own.
std::optional<Plan> separateStrata(const Fixpoint& op) {
  if (countsRounds(op)) return std::nullopt;
  for (const Member& member : op.members) {
    RelationSet first = neededBy(member.step, op);
    first.insert(member.relation.name);
    if (first.size() == op.members.size()) continue;
    Fixpoint outer = restricted(op, [&](const RelationName& name) { return first.contains(name); });
    outer.body =
        Plan(restricted(op, [&](const RelationName& name) { return !first.contains(name); }));
    return Plan(std::move(outer));
  }
  return std::nullopt;
}

std::optional<Plan> withoutRecursion(const Fixpoint& op) {
  const Member& member = op.members.front();
  const bool endsAtSeed = isNothing(member.step) || (hasNoRound(op) && !op.maxRounds->warning);
  if (op.members.size() > 1 || member.keyed || !endsAtSeed) return std::nullopt;
  const Let let{member.relation.name, member.columns,
                distinct(project(member.seed, member.columns)), op.body};
  return soleRead(op) ? inlined(let) : Plan(let);
}

/// Where a fixpoint is one input among others, the planner can pass bindings into it.
std::optional<Plan> sink(const Fixpoint& op) {
  if (op.members.size() > 1 || soleRead(op)) return std::nullopt;
  const Member& member = op.members.front();
  if (member.seed.isVolatile() || member.step.isVolatile()) return std::nullopt;
  if (readsOf(op.body, member.relation.name).size() == 1) return sinkInto(op, op.body);
  // Without a stable column there are no searches to share, and each read may have its own demand.
  const std::optional<LinearForm> form = linearForm(op);
  if (!form || (form->stable.size() > 1 && std::ranges::count(form->stable, true) == 0))
    return std::nullopt;
  const RelationName name = freshName(member.relation.name);
  return Plan(Let{name, member.columns, sinkInto(op, read(member.relation, member.columns)),
                  replaceReads(op.body, member.relation.name, [&](const Read& read) {
                    return Plan(Read{{name, read.relation.cells}, read.operands, read.origin});
                  })});
}

}  // namespace

Plan simplifyFixpoints(const Plan& plan, const PassContext& /*context*/) {
  Plan simpler = plan;
  for (const auto rule :
       {dropUnreadMembers, separateStrata, seedWithBaseCases, withoutRecursion, sink}) {
    simpler = rewriteEach<Fixpoint>(simpler, rule);
  }
  return simpler;
}

}  // namespace trivium::ir

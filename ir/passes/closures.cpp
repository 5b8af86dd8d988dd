// The passes that choose among the equivalent forms of a closure. See ir/analysis/closure.h for the
// forms.

#include <algorithm>

#include "ir/analysis/closure.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"

namespace trivium::ir {
namespace {

bool isConstant(const Operand& operand) { return std::holds_alternative<Term>(operand); }

/// A search should start at the end that is a constant.
std::optional<Plan> reverseTowardConstant(const Fixpoint& op) {
  const Read* body = soleRead(op);
  if (!body || std::ranges::none_of(body->operands, isConstant)) return std::nullopt;
  const std::optional<Reversal> reversal = reverse(op);
  const bool helps = reversal && reversal->helps([&](size_t position) {
    return isConstant(body->operands[position]);
  });
  return helps ? std::optional(reversal->plan) : std::nullopt;
}

/// However a closure of pairs was spelt, it grows at its second column and has the same names.
std::optional<Plan> standardize(const Fixpoint& op) {
  const Read* body = soleRead(op);

  if (!body || body->operands.size() != 2 || std::ranges::any_of(body->operands, isConstant))
    return std::nullopt;
  const std::optional<Reversal> reversal = reverse(op);
  if (!reversal || !reversal->isClosure) return std::nullopt;

  const Member& member = op.members.front();
  const std::vector<Var> ends = {freshName("from"), freshName("to")};
  const Var via = freshName("via");
  const auto edges = [&](const Var& from) {
    return instantiate(member.seed, member.columns, {from, ends[1]});
  };
  const Relation relation{freshName("closure"), member.relation.cells};
  const Member standard{relation, ends, edges(ends[0]),
                        project(join({read(relation, {ends[0], via}), edges(via)}), ends)};
  return Plan(Fixpoint{{standard}, op.maxRounds, Plan(Read{relation, body->operands})});
}

/// The edges, under the operands of its body, if the fixpoint is their whole closure.
std::optional<Plan> closedEdgesOf(const Fixpoint& op) {
  const Read* body = soleRead(op);
  if (!body || body->operands.size() != 2 || op.maxRounds) return std::nullopt;
  const Member& member = op.members.front();
  const std::optional<Edges> edges = edgesOf(op);
  if (!edges || !isClosure(op, *edges) || mayVary(member.seed)) return std::nullopt;
  return instantiate(member.seed, member.columns, body->operands);
}

/// (E⁺ ∪ F)⁺  =>  (E ∪ F)⁺
std::optional<Plan> withoutInnerClosures(const Fixpoint& op) {
  if (!closedEdgesOf(op)) return std::nullopt;
  const Member& member = op.members.front();
  std::vector<Plan> branches = branchesOf(member.seed);
  bool hasChanged = false;
  for (Plan& branch : branches) {
    const auto* inner = branch.getIf<Fixpoint>();
    const bool linksEnds =
        branch.schema().nameSet() == VarSet(member.columns.begin(), member.columns.end());
    const std::optional<Plan> edges = inner && linksEnds ? closedEdgesOf(*inner) : std::nullopt;
    hasChanged |= edges.has_value();
    branch = project(edges.value_or(branch), member.columns);
  }
  if (!hasChanged) return std::nullopt;
  return instantiate(closure(unionOf(branches), member.columns[0], member.columns[1]),
                     member.columns, soleRead(op)->operands);
}

}  // namespace

Plan linearizeClosures(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Fixpoint>(plan, [](const Fixpoint& op) {
    const std::optional<Fixpoint> linear = linearize(op);
    return linear ? std::optional(Plan(*linear)) : withoutInnerClosures(op);
  });
}

Plan reverseClosures(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Fixpoint>(plan, reverseTowardConstant);
}

Plan standardizeClosures(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Fixpoint>(plan, standardize);
}

}  // namespace trivium::ir

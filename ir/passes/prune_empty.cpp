// Removes what can have no rows.

#include <algorithm>

#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

constexpr size_t kMostPaddedColumns = 64;

/// `rows` with the columns of `schema`, unbound where they lack one. Each such column takes an
/// operator on top of the last, so many come from an empty branch of a union instead.
Plan padded(const Plan& rows, const Schema& schema) {
  if (schema.size() <= rows.schema().size() + kMostPaddedColumns)
    return project(rows, schema.names());
  std::vector<Var> missing = schema.names();
  std::erase_if(missing, [&](const Var& name) { return rows.schema().has(name); });
  return unionOf({rows, Plan(Values{std::move(missing)})});
}

Plan emptied(Plan plan, const RelationSet& relations) {
  for (const RelationName& name : relations) {
    plan = replaceReads(plan, name, [](const Read& read) { return nothing(Plan(read).schema()); });
  }
  return plan;
}

std::optional<Plan> pruneFixpoint(const Fixpoint& op, const PassContext& context) {
  // Members stay empty if they start so, and nothing is derived for them while they all are.
  RelationSet empty;
  for (const Member& member : op.members) {
    if (isNothing(member.seed)) empty.insert(member.relation.name);
  }
  for (size_t before = 0; before != empty.size();) {
    before = empty.size();
    for (const Member& member : op.members) {
      if (empty.contains(member.relation.name) && !isEmptyWithout(member.step, empty))
        empty.erase(member.relation.name);
    }
  }
  if (empty.empty()) return std::nullopt;
  Fixpoint rest = op;
  std::erase_if(rest.members,
                [&](const Member& member) { return empty.contains(member.relation.name); });
  const auto prune = [&](const Plan& plan) { return pruneEmpty(emptied(plan, empty), context); };
  return rest.members.empty() ? prune(op.body) : withMappedChildren(rest, prune);
}

std::optional<Plan> pruneApply(const Apply& op, const Schema& schema) {
  if (isNothing(op.input)) return nothing(schema);
  if (!isNothing(op.body)) return std::nullopt;
  if (op.kind == ApplyKind::Semi) return nothing(schema);
  if (op.kind == ApplyKind::Mark) return extend(op.input, op.mark, constant(Term::boolean(false)));
  return padded(op.input, schema);
}

std::optional<Plan> prune(const Plan& plan, const PassContext& context) {
  if (isNothing(plan) || plan.getIf<Loop>() || plan.getIf<Next>()) return std::nullopt;
  if (const auto* scan = plan.getIf<Scan>(); scan && context.statistics.isCertainlyEmpty(*scan))
    return nothing(plan.schema());
  if (const auto* fixpoint = plan.getIf<Fixpoint>())
    return isNothing(fixpoint->body) ? fixpoint->body : pruneFixpoint(*fixpoint, context);
  if (const auto* applied = plan.getIf<Apply>()) return pruneApply(*applied, plan.schema());
  if (const auto* let = plan.getIf<Let>(); let && isNothing(let->value))
    return pruneEmpty(emptied(let->body, {let->name}), context);
  if (const auto* aggregate = plan.getIf<Aggregate>(); aggregate && aggregate->keys.empty())
    return std::nullopt;
  if (const auto* slice = plan.getIf<Slice>(); slice && slice->limit == 0)
    return nothing(plan.schema());

  std::vector<Plan> children = childrenOf(plan.node());
  if (std::erase_if(children, isNothing) == 0) return std::nullopt;
  if (!plan.getIf<Union>() || children.empty()) return nothing(plan.schema());
  return padded(unionOf(children), plan.schema());
}

}  // namespace

Plan pruneEmpty(const Plan& plan, const PassContext& context) {
  return rewriteUp(plan, [&](const Plan& part) { return prune(part, context); });
}

bool isEmptyWithout(const Plan& plan, const RelationSet& relations) {
  const UnknownData anyData;
  return isNothing(pruneEmpty(emptied(plan, relations), {anyData}));
}

}  // namespace trivium::ir

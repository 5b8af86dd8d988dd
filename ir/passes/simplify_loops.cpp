// Leaves in a loop only what changes from pass to pass, and is looked at.

#include <algorithm>
#include <ranges>

#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// Dropping one relation may leave another unread, which the next turn then finds.
std::optional<Plan> dropUnreadRelations(const Loop& original) {
  Loop op = original;
  Next next = *nextOf(op.pass);
  for (size_t i = op.carried.size(); i-- > 0;) {
    const RelationName& name = op.carried[i].relation.name;
    if (op.watched == i || op.pass.reads(name) || op.body.reads(name)) continue;
    op.carried = without(op.carried, i);
    next.replacements = without(next.replacements, i);
    if (op.watched > i) --*op.watched;
  }
  if (op.carried.size() == original.carried.size()) return std::nullopt;
  op.pass = endedBy(op.pass, Plan(std::move(next)));
  return Plan(std::move(op));
}

/// Names the largest parts of a pass that read only relations from outside the loop.
class Hoister {
 public:
  explicit Hoister(const Loop& op) : outside_(op.pass.freeRelations()) {
    for (const Carried& each : op.carried) outside_.erase(each.relation.name);
  }

  /// The links of the chain that ends in Next must stay.
  Plan fromPass(const Plan& pass) {
    return mapChildren(pass, [&](const Plan& child) { return from(child); });
  }

  Plan around(Plan loop) const {
    for (const Let& let : std::views::reverse(hoisted_))
      loop = Plan(Let{let.name, let.columns, let.value, loop});
    return loop;
  }

 private:
  bool isInvariant(const Plan& plan) const {
    return std::ranges::includes(outside_, plan.freeRelations());
  }

  Plan from(const Plan& plan) {
    if (nextOf(plan)) return fromPass(plan);
    // A row of the loop may restrict the inputs of a join, so there the planner decides by cost.
    if (!isInvariant(plan)) {
      return mapChildren(plan, [&](const Plan& child) {
        return plan.getIf<Join>() && isInvariant(child) ? child : from(child);
      });
    }
    const auto isPath = [](const Column& each) { return each.cell.type == Type::Path; };
    if (plan.isVolatile() || isLeaf(plan) || isView(plan) || plan.schema().size() == 0 ||
        std::ranges::any_of(plan.schema(), isPath))
      return plan;
    const std::vector<Var> columns = plan.schema().names();
    const Relation relation = relationFor("invariant", plan, columns);
    hoisted_.push_back({relation.name, columns, plan, unit()});
    return read(relation, columns);
  }

  RelationSet outside_;
  std::vector<Let> hoisted_;
};

std::optional<Plan> hoistInvariants(const Loop& original) {
  Hoister hoister(original);
  Loop op = original;
  op.pass = hoister.fromPass(op.pass);
  if (op.pass.identity() == original.pass.identity()) return std::nullopt;
  return hoister.around(Plan(std::move(op)));
}

}  // namespace

Plan simplifyLoops(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Loop>(rewriteEach<Loop>(plan, dropUnreadRelations), hoistInvariants);
}

}  // namespace trivium::ir

// A recursion that adds up costs has a row for every cost at which it reaches a node. If only the
// least or the greatest is looked at, it keeps just that one. Under a bound this still gives, after
// each round, the best that so many rounds can reach.

#include <algorithm>

#include "ir/analysis/best_values.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"
#include "support/vocabulary.h"

namespace trivium::ir {
namespace {

bool foldsOnlyBest(const Aggregate& op, const VarSet& followers, Reducer best) {
  const auto follows = [&](const Var& name) { return followers.contains(name); };
  const auto isUnaffected = [&](const Reduction& each) {
    if (each.input && follows(*each.input)) return each.reducer == best;
    return picksAnInput(each.reducer) ||
           (!each.distinctOn.empty() && std::ranges::none_of(each.distinctOn, follows));
  };
  return std::ranges::none_of(op.keys, follows) && std::ranges::all_of(op.reductions, isUnaffected);
}

/// Whether the plan has the same rows if the relation loses all but its best ones.
bool seesOnlyBest(const Plan& plan, const Preferences& preferences) {
  if (!plan.reads(preferences.positions.begin()->first)) return true;
  if (const auto* op = plan.getIf<Aggregate>()) {
    const std::optional<VarSet> followers = followersOf(op->input, preferences);
    if (followers && foldsOnlyBest(*op, *followers, preferences.best)) return true;
  }
  if (plan.getIf<Distinct>() && followersOf(plan, preferences) == VarSet()) return true;
  return !plan.getIf<Read>() && std::ranges::all_of(childrenOf(plan.node()), [&](const Plan& each) {
    return seesOnlyBest(each, preferences);
  });
}

/// Adding keeps the order only among finite numbers that are rounded alike. So each datatype of
/// those has a best value of its own, and any other term stays as it is.
Expr rivalsOf(const Expr& value) {
  const auto ifElse = [](const Expr& condition, const Expr& then, const Expr& otherwise) {
    return call(Function::If, {condition, then, otherwise});
  };
  const Expr isFinite = allOf({call(Function::IsNumeric, {value}),
                               call(Function::Less, {call(Function::Abs, {value}),
                                                     constant(Term::typed("INF", xsd::kDouble))})});
  const Expr zeroOfItsType = call(Function::Multiply, {call(Function::Abs, {value}), integer(0)});
  return ifElse(call(Function::IsInteger, {value}), constant(Term::integer(0)),
                ifElse(isFinite, zeroOfItsType, value));
}

Plan keepingBest(Fixpoint op, size_t number, size_t position, Reducer best) {
  const Member whole = op.members[number];
  const Var value = whole.columns[position], rivals = freshName("rivals");
  Member& member = op.members[number];
  member.columns = without(whole.columns, position);
  member.columns.insert(member.columns.end(), {rivals, value});
  member.relation = {freshName(whole.relation.name), without(whole.relation.cells, position)};
  member.relation.cells.insert(member.relation.cells.end(), {{Type::Term, true}, {Type::Value}});
  member.keyed = Keeping{best == Reducer::Min ? Keeping::Rule::Min : Keeping::Rule::Max};
  for (Plan* rows : {&member.seed, &member.step})
    *rows = extend(project(*rows, whole.columns), rivals, rivalsOf(column(value)));

  const Plan kept = project(read(member.relation, member.columns), whole.columns);
  const auto reading = [&](const Plan& reader, const Plan& rows) {
    return replaceReads(reader, whole.relation.name, [&](const Read& old) {
      return withOrigin(instantiate(rows, whole.columns, old.operands), old.origin);
    });
  };
  for (Member& each : op.members) each.step = reading(each.step, kept);
  op.body = reading(op.body, withTermsIn(kept, value));
  return Plan(std::move(op));
}

bool addsUp(const Plan& step) {
  bool found = false;
  forEachPlan(step, [&](const Plan& part) {
    const auto* op = part.getIf<Extend>();
    found |=
        op && (op->value.argumentsOf(Function::Add) || op->value.argumentsOf(Function::Subtract));
  });
  return found;
}

std::optional<Plan> keepBest(const Fixpoint& op) {
  if (op.derivesOnce || hasKeyedMember(op)) return std::nullopt;
  for (size_t number = 0; number < op.members.size(); ++number) {
    const Member& member = op.members[number];
    if (!addsUp(member.step) || member.step.isVolatile()) continue;
    for (size_t position = 0; position < member.columns.size(); ++position) {
      if (member.relation.cells[position] != CellType{} ||
          member.step.schema().typeOf(member.columns[position]).type != Type::Value)
        continue;
      for (const Reducer best : {Reducer::Min, Reducer::Max}) {
        const Preferences preferences{{{member.relation.name, position}}, best};
        if (seesOnlyBest(op.body, preferences) && stepsFollow(op, preferences))
          return keepingBest(op, number, position, best);
      }
    }
  }
  return std::nullopt;
}

/// A fixpoint that is read once stands below the aggregate, and is lifted above it to be judged.
std::optional<Plan> keepBestBelow(const Plan& aggregate) {
  std::optional<Plan> result;
  forEachPlan(aggregate, [&](const Plan& part) {
    const auto* op = part.getIf<Fixpoint>();
    if (result || !op || !soleRead(*op) || !addsUp(op->members.front().step) ||
        !std::ranges::includes(aggregate.freeRelations(), part.freeRelations()))
      return;
    Fixpoint lifted = *op;
    const PlanMap replaced = [&](const Plan& each) {
      return each.identity() == part.identity() ? op->body : mapChildren(each, replaced);
    };
    lifted.body = replaced(aggregate);
    result = keepBest(lifted);
  });
  return result;
}

}  // namespace

Plan keepBestValues(const Plan& plan, const PassContext& /*context*/) {
  return rewriteUp(plan, [](const Plan& part) -> std::optional<Plan> {
    if (part.isVolatile()) return std::nullopt;
    if (const auto* op = part.getIf<Fixpoint>()) return keepBest(*op);
    return part.getIf<Aggregate>() ? keepBestBelow(part) : std::nullopt;
  });
}

}  // namespace trivium::ir

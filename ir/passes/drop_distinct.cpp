// Stops telling rows apart where there are no duplicates, or where nothing counts them.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// What becomes of a plan's duplicate rows.
enum class Duplicates {
  Counted,
  /// They do not change the answer, but each one is joined with something first.
  Costly,
  Absorbed,
};

bool ignoresDuplicates(const Reduction& reduction) {
  return !reduction.distinctOn.empty() || picksAnInput(reduction.reducer);
}

/// Drops a column that neither the body nor the other columns depend on. Rows that differ only
/// there merge, so `select distinct ?y { ?x p+ ?y }` is one search and not one for each ?x.
std::optional<Fixpoint> withoutUnobservedColumn(const Fixpoint& op) {
  const Read* body = soleRead(op);
  const Member& member = op.members.front();
  const RelationName& name = member.relation.name;
  for (size_t i = 0; body && i < member.columns.size(); ++i) {
    if (!isIgnoredByAll({*body}, i)) continue;
    if (member.keyed && (member.keyed->rule != Keeping::Rule::LeastPath || i < member.keyColumns()))
      continue;
    const std::vector<Var> columns = without(member.columns, i);
    const Plan step = withoutUnusedColumns(member.step, {columns.begin(), columns.end()});
    if (!isIgnoredByAll(readsOf(step, name), i) || step.isVolatile() ||
        !splitStep(member, {name}).whole.empty())
      continue;
    const Member narrow{{name, without(member.relation.cells, i)},
                        columns,
                        project(member.seed, columns),
                        project(dropFromReads(step, name, i), columns)};
    return Fixpoint{{narrow}, op.maxRounds, dropFromReads(op.body, name, i)};
  }
  return std::nullopt;
}

/// The same set of `needed` columns, in which no Distinct keeps rows apart by any other.
Plan withNarrowDistincts(const Plan& plan, VarSet needed) {
  if (plan.isVolatile()) return plan;
  if (const auto* unique = plan.getIf<Distinct>()) {
    std::vector<Var> columns = plan.schema().names();
    if (std::erase_if(columns, [&](const Var& name) { return !needed.contains(name); }) == 0)
      return plan;
    return distinct(project(unique->input, columns));
  }
  if (const auto* applied = plan.getIf<Apply>()) {
    Apply op = *applied;
    needed.insert(op.passed.begin(), op.passed.end());
    op.input = withNarrowDistincts(op.input, needed);
    return op.input.identity() == applied->input.identity() ? plan : Plan(std::move(op));
  }
  if (const auto* joined = plan.getIf<Join>()) {
    VarSet seen;
    for (const Plan& input : joined->inputs) {
      for (const Column& each : input.schema()) {
        if (!seen.insert(each.name).second) needed.insert(each.name);
      }
    }
  } else if (const auto* filtered = plan.getIf<Filter>()) {
    needed.merge(columnsOf(filtered->condition));
  } else if (const auto* extended = plan.getIf<Extend>()) {
    needed.merge(columnsOf(extended->value));
  } else {
    return plan;
  }
  return mapChildren(plan, [&](const Plan& child) { return withNarrowDistincts(child, needed); });
}

/// Duplicates go before the rows are sorted, if no key of the order tells them apart.
std::optional<Plan> sortedLast(const Distinct& op) {
  const auto* projected = op.input.getIf<Project>();
  const auto* order = (projected ? projected->input : op.input).getIf<Order>();
  const Schema& shown = op.input.schema();
  const auto isShown = [&](const SortKey& key) { return shown.has(key.column); };
  if (!order || !std::ranges::all_of(order->keys, isShown)) return std::nullopt;
  return Plan(Order{distinct(project(order->input, shown.names())), order->keys});
}

/// `sets` are the relations in scope that have no duplicates.
Plan simplify(const Plan& plan, Duplicates duplicates, RelationSet sets) {
  const auto below = [&](Duplicates inChildren) {
    return mapChildren(plan, [&](const Plan& child) { return simplify(child, inChildren, sets); });
  };
  const Duplicates whenJoined = std::min(duplicates, Duplicates::Costly);

  if (const auto* unique = plan.getIf<Distinct>()) {
    if (duplicates == Duplicates::Absorbed ||
        isUniqueOn(unique->input, plan.schema().nameSet(), sets)) {
      return simplify(unique->input, duplicates, sets);
    }
    if (const auto sorted = sortedLast(*unique)) return simplify(*sorted, duplicates, sets);
    return below(Duplicates::Absorbed);
  }
  if (const auto* aggregate = plan.getIf<Aggregate>()) {
    return below(std::ranges::all_of(aggregate->reductions, ignoresDuplicates)
                     ? Duplicates::Absorbed
                     : Duplicates::Counted);
  }
  if (const auto* let = plan.getIf<Let>()) {
    const Duplicates inValue =
        countsRowsOf(let->body, let->name) ? Duplicates::Counted : whenJoined;
    // The columns that a projection hides would have each row stored many times.
    const bool storesRepeats = inValue != Duplicates::Counted && let->value.getIf<Project>() &&
                               let->value.freeRelations().empty() && !let->value.isVolatile();
    const Plan value = simplify(storesRepeats ? distinct(let->value) : let->value, inValue, sets);
    if (isUniqueOn(value, {let->columns.begin(), let->columns.end()}, sets)) sets.insert(let->name);
    return Plan(Let{let->name, let->columns, value, simplify(let->body, duplicates, sets)});
  }
  if (const auto* original = plan.getIf<Fixpoint>()) {
    Fixpoint op = *original;
    if (duplicates != Duplicates::Counted) op = withoutUnobservedColumn(op).value_or(op);
    sets.merge(memberNames(op));
    const Duplicates inMembers = op.derivesOnce ? Duplicates::Counted : Duplicates::Absorbed;
    for (Member& member : op.members) {
      member.seed = simplify(member.seed, inMembers, sets);
      member.step = simplify(member.step, inMembers, sets);
    }
    op.body = simplify(op.body, duplicates, sets);
    return Plan(std::move(op));
  }
  if (const auto* slice = plan.getIf<Slice>();
      slice && slice->offset == 0 && slice->limit == 1 && !plan.isVolatile())
    return below(Duplicates::Absorbed);
  // Each duplicate gets a random number or a blank node of its own.
  if (plan.isVolatile() || plan.getIf<Slice>() || plan.getIf<Loop>())
    return below(Duplicates::Counted);
  if (const auto* original = plan.getIf<Apply>()) {
    Apply op = *original;
    const bool onlyRepeatsRows = op.kind == ApplyKind::Optional && op.body.schema().size() == 0;
    if (onlyRepeatsRows && duplicates != Duplicates::Counted && !op.body.makesCalls())
      return simplify(op.input, duplicates, sets);
    op.input = simplify(op.input, whenJoined, sets);
    op.body =
        simplify(op.body, op.kind == ApplyKind::Optional ? whenJoined : Duplicates::Absorbed, sets);
    return Plan(std::move(op));
  }
  if (const auto* projected = plan.getIf<Project>();
      projected && duplicates != Duplicates::Counted) {
    const Plan narrow = withNarrowDistincts(projected->input, plan.schema().nameSet());
    if (narrow.identity() != projected->input.identity())
      return project(simplify(narrow, duplicates, sets), projected->columns);
  }
  const bool joins = plan.getIf<Join>() || plan.getIf<Unnest>() || plan.getIf<External>();
  return below(joins ? whenJoined : duplicates);
}

}  // namespace

Plan dropDistinct(const Plan& plan, const PassContext& context) {
  // What a whole query reads from outside are the relations of a program, which are sets.
  return simplify(plan, context.countsRows ? Duplicates::Counted : Duplicates::Absorbed,
                  plan.freeRelations());
}

}  // namespace trivium::ir

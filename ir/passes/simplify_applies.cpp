// Gives each way to ask whether a row has a partner one form: a semi join, an anti join or a join.

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// `plan` without its join with `row`, if the join's other inputs bind all that `row` gives and no
/// operator on the way hides that. Joining the result with `row` then gives the same rows.
std::optional<Plan> withoutRow(const Plan& plan, const Read& row) {
  if (const auto* joined = plan.getIf<Join>()) {
    std::vector<Plan> others = joined->inputs;
    const auto reader = std::ranges::find_if(
        others, [&](const Plan& input) { return input.reads(row.relation.name); });
    if (!reader->getIf<Read>()) {
      const std::optional<Plan> below = withoutRow(*reader, row);
      if (!below) return std::nullopt;
      *reader = *below;
      return join(others);
    }
    others.erase(reader);
    const Plan rest = join(others);
    const auto isTerm = [&](const Operand& operand) {
      return rest.schema().typeOf(std::get<Var>(operand)) == CellType{};
    };
    return std::ranges::all_of(row.operands, isTerm) ? std::optional(rest) : std::nullopt;
  }
  const auto* applied = plan.getIf<Apply>();
  const auto isKept = [&](const Var& name) { return keepsColumn(*applied, name); };
  const bool handsOn = applied ? std::ranges::all_of(columnsAmong(row.operands), isKept)
                               : plan.getIf<Filter>() || plan.getIf<Extend>();
  if (!handsOn) return std::nullopt;
  const Plan input = childrenOf(plan.node()).front();
  const auto below = input.reads(row.relation.name) ? withoutRow(input, row) : std::nullopt;
  if (!below) return std::nullopt;
  bool isFirst = true;
  return mapChildren(
      plan, [&](const Plan& child) { return std::exchange(isFirst, false) ? *below : child; });
}

/// The rows that the body gives for any row at all, each with the passed terms that it is for.
std::optional<Plan> partnersOf(const Apply& op, const std::vector<Var>& outputs) {
  const std::vector<Read> reads = readsOf(op.body, op.row);
  const auto isTerm = [&](const Var& name) { return op.input.schema().typeOf(name) == CellType{}; };
  if (reads.size() != 1 || columnsAmong(reads[0].operands).size() != op.passed.size() ||
      !std::ranges::all_of(op.passed, isTerm) || op.body.freeRelations().size() > 1 ||
      op.body.isVolatile() || op.body.makesCalls() || op.input.makesCalls())
    return std::nullopt;
  const auto* projected = op.body.getIf<Project>();
  const std::optional<Plan> rest = withoutRow(projected ? projected->input : op.body, reads[0]);
  if (!rest) return std::nullopt;
  std::vector<std::pair<Var, Expr>> columns;
  columns.reserve(op.passed.size() + outputs.size());
  for (size_t i = 0; i < op.passed.size(); ++i)
    columns.emplace_back(op.passed[i], valueOf(reads[0].operands[i]));
  for (const Var& name : outputs) columns.emplace_back(name, column(name));
  return select(*rest, columns);
}

/// The columns of which `condition` cannot hold while they are unbound.
VarSet columnsRequiredBy(const Expr& condition) {
  const auto* applied = condition.getIf<Call>();
  if (!applied) return {};
  const Function function = applied->function;
  const bool isStrict = function == Function::Bound || function == Function::SameTerm ||
                        (function >= Function::Equal && function != Function::Skolem);
  VarSet required;
  for (const Expr& argument : applied->arguments) {
    if (const Var* name = argument.getIf<Var>(); name && isStrict) required.insert(*name);
  }
  return required;
}

/// The rows of an OPTIONAL that pass `condition`, if it tells whether they have found a partner.
std::optional<Plan> optionalUnder(const Expr& condition, const Plan& plan, Apply op) {
  const auto isNew = [&](const Var& name) { return !op.input.schema().has(name); };
  const auto* negated = condition.argumentsOf(Function::Not);
  const auto* tested = negated ? negated->front().argumentsOf(Function::Bound) : nullptr;
  const Var* witness = tested ? tested->front().getIf<Var>() : nullptr;
  if (witness && isNew(*witness) && op.body.schema().binds(*witness)) {
    op.kind = ApplyKind::Anti;
    return project(Plan(std::move(op)), plan.schema().names());
  }
  std::vector<Var> outputs = op.body.schema().names();
  std::erase_if(outputs, [&](const Var& name) { return keepsColumn(op, name); });
  if (std::ranges::none_of(columnsRequiredBy(condition), isNew) ||
      !std::ranges::all_of(outputs, isNew))
    return std::nullopt;
  const std::optional<Plan> partners = partnersOf(op, outputs);
  return partners ? std::optional(filter(join({op.input, *partners}), condition)) : std::nullopt;
}

/// The same for a mark.
std::optional<Plan> markedUnder(const Expr& condition, Apply op) {
  const Var mark = std::exchange(op.mark, {});
  const bool isFound = condition == column(mark);
  if (!isFound && condition != negation(column(mark))) return std::nullopt;
  op.kind = isFound ? ApplyKind::Semi : ApplyKind::Anti;
  return extend(Plan(std::move(op)), mark, constant(Term::boolean(isFound)));
}

std::optional<Plan> applyUnderFilter(const Filter& op) {
  const auto* applied = op.input.getIf<Apply>();
  if (!applied) return std::nullopt;
  const std::vector<Expr> conditions = conjunctsOf(op.condition);
  for (size_t i = 0; i < conditions.size(); ++i) {
    std::optional<Plan> rows;
    if (applied->kind == ApplyKind::Mark) rows = markedUnder(conditions[i], *applied);
    if (applied->kind == ApplyKind::Optional)
      rows = optionalUnder(conditions[i], op.input, *applied);
    if (rows) return filter(*rows, allOf(without(conditions, i)));
  }
  return std::nullopt;
}

/// A body that takes nothing from the row need not wait for one, and so runs once.
std::optional<Plan> withUnreadRow(Apply op) {
  if (op.kind == ApplyKind::Optional || !op.passed.empty() || !op.body.reads(op.row) ||
      op.body.isVolatile() || op.body.makesCalls())
    return std::nullopt;
  op.body = replaceReads(op.body, op.row, [](const Read& /*row*/) { return unit(); });
  return Plan(std::move(op));
}

std::optional<Plan> semiAsJoin(const Apply& op) {
  if (op.kind != ApplyKind::Semi || op.passed.empty()) return std::nullopt;
  const std::optional<Plan> partners = partnersOf(op, {});
  return partners ? std::optional(join({op.input, distinct(*partners)})) : std::nullopt;
}

}  // namespace

Plan simplifyApplies(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Apply>(rewriteEach<Filter>(plan, applyUnderFilter), withUnreadRow);
}

/// The planner can then test it as early as it likes, or start the loops at it.
Plan joinExists(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Apply>(plan, semiAsJoin);
}

}  // namespace trivium::ir

// Restricts a fixpoint from its seed on, where the restriction is on stable columns.
//
// If each branch of the step reads one earlier row and copies a column from it, then a derived row
// passes a test of that column exactly when the row that it came from does.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

bool isStable(const Member& member, size_t position) {
  if (position >= member.keyColumns()) return false;
  return std::ranges::all_of(branchesOf(member.step), [&](const Plan& branch) {
    return readsOf(branch, member.relation.name).size() == 1 &&
           copies(branch, member.columns[position], member.relation.name, position);
  });
}

/// The column is then the same in all rows, and is dropped.
std::optional<Plan> pushConstant(const Fixpoint& op) {
  const Read* body = soleRead(op);
  const Member& member = op.members.front();
  for (size_t i = 0; body && i < member.columns.size(); ++i) {
    const auto* term = std::get_if<Term>(&body->operands[i]);
    if (!term || !isStable(member, i)) continue;
    const RelationName& name = member.relation.name;
    const auto narrowRead = [&](const Read& read) { return readWithout(read, i, *term, name); };
    const std::vector<Var> columns = without(member.columns, i);
    const Member narrow{
        {name, without(member.relation.cells, i)},
        columns,
        project(filter(member.seed, sameTerm(column(member.columns[i]), constant(*term))), columns),
        project(replaceReads(member.step, name, narrowRead), columns),
        member.keyed};
    const Fixpoint pushed{{narrow}, op.maxRounds, narrowRead(*body), op.derivesOnce};
    return pushConstant(pushed).value_or(Plan(pushed));
  }
  return std::nullopt;
}

std::optional<Plan> pushFilter(const Filter& op) {
  const auto* fixpoint = op.input.getIf<Fixpoint>();
  const Read* body = fixpoint ? soleRead(*fixpoint) : nullptr;
  if (!body) return std::nullopt;
  const Member& member = fixpoint->members.front();
  const auto positionOf = [&](const Var& name) {
    return std::ranges::find(body->operands, Operand(name)) - body->operands.begin();
  };

  std::vector<Expr> pushed, kept;
  for (const Expr& condition : conjunctsOf(op.condition)) {
    const VarSet columns = columnsOf(condition);
    if (isVolatile(condition) || columns.empty() ||
        !std::ranges::all_of(columns,
                             [&](const Var& name) { return isStable(member, positionOf(name)); })) {
      kept.push_back(condition);
    } else {
      pushed.push_back(replaceColumns(
          condition, [&](const Var& name) { return column(member.columns[positionOf(name)]); }));
    }
  }
  if (pushed.empty()) return std::nullopt;
  Fixpoint restricted = *fixpoint;
  restricted.members.front().seed = filter(member.seed, allOf(pushed));
  return filter(Plan(std::move(restricted)), allOf(kept));
}

Plan tested(const Plan& rows, Apply test) {
  test.input = rows;
  return Plan(std::move(test));
}

std::optional<Plan> testedInSeed(const Fixpoint& op, Apply test) {
  const Read* body = soleRead(op);
  // Only a linear fixpoint may depend on a row at hand, which the other relations may be.
  if (!body || (test.body.freeRelations().size() > 1 && !linearForm(op))) return std::nullopt;
  const Member& member = op.members.front();
  for (Var& name : test.passed) {
    const size_t position =
        std::ranges::find(body->operands, Operand(name)) - body->operands.begin();
    name = member.columns[position];
    if (!isStable(member, position) || member.seed.schema().typeOf(name) != CellType{})
      return std::nullopt;
  }
  Fixpoint restricted = op;
  restricted.members.front().seed = tested(member.seed, std::move(test));
  return Plan(std::move(restricted));
}

/// The rows that pass a semi or anti join, if that can be done in the seed of a fixpoint.
std::optional<Plan> testedInSeeds(const Plan& rows, const Apply& test) {
  const auto isTerm = [&](const Var& name) { return rows.schema().typeOf(name) == CellType{}; };
  if (!std::ranges::all_of(test.passed, isTerm)) return std::nullopt;
  if (const auto* fixpoint = rows.getIf<Fixpoint>()) return testedInSeed(*fixpoint, test);
  const bool isUnion = rows.getIf<Union>() != nullptr;
  if (!isUnion && !rows.getIf<Join>() && !rows.getIf<Filter>() && !rows.getIf<Project>() &&
      !rows.getIf<Extend>() && !rows.getIf<Distinct>())
    return std::nullopt;
  // Each branch of a union needs the test, and of a join one input.
  bool hasPushed = false;
  const Plan pushed = mapChildren(rows, [&](const Plan& child) {
    const auto deeper = hasPushed && !isUnion ? std::nullopt : testedInSeeds(child, test);
    hasPushed |= deeper.has_value();
    return deeper.value_or(isUnion ? tested(child, test) : child);
  });
  return hasPushed ? std::optional(pushed) : std::nullopt;
}

std::optional<Plan> pushTest(const Apply& op) {
  const bool isTest = op.kind == ApplyKind::Semi || op.kind == ApplyKind::Anti;
  if (!isTest || op.passed.empty() || mayVary(op.body) || op.body.makesCalls()) return std::nullopt;
  return testedInSeeds(op.input, op);
}

}  // namespace

Plan pushIntoFixpoints(const Plan& plan, const PassContext& /*context*/) {
  const Plan filtered = rewriteEach<Filter>(rewriteEach<Fixpoint>(plan, pushConstant), pushFilter);
  return rewriteEach<Apply>(filtered, pushTest);
}

}  // namespace trivium::ir

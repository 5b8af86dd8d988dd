// Many arms of a union that differ only in constants become one arm, joined with a table that has a
// row of constants for each. They are then data: compiled once, and shared out among threads.
//
// Sound because the table is joined below operators that work row by row, and keep its columns. So
// each of its rows gives just the rows of the arm that it came from.

#include <algorithm>
#include <map>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/rename.h"

namespace trivium::ir {
namespace {

/// Fewer compile quickly, and gain from estimates of their own.
constexpr size_t kFewestArmsInTable = 32;

/// Rebuilds an arm with other operands in its slots: the places where a column can stand for a
/// constant, and costs no more. A predicate or a graph is none, as it picks the index.
class SlotFiller {
 public:
  using Fill = std::function<Operand(const Term&)>;

  /// `table` has the columns that `fill` gives. The arm hands them on.
  SlotFiller(Fill fill, Plan table) : fill_(std::move(fill)), table_(std::move(table)) {}

  Plan inArm(const Plan& plan) const {
    if (const auto* op = plan.getIf<Project>()) {
      std::vector<Var> columns = op->columns;
      for (const Column& each : table_.schema()) columns.push_back(each.name);
      return Plan(Project{inArm(op->input), std::move(columns)});
    }
    if (const auto* op = plan.getIf<Filter>())
      return Plan(Filter{inArm(op->input), inExpr(op->condition)});
    if (const auto* op = plan.getIf<Extend>())
      return Plan(Extend{inArm(op->input), op->column, inExpr(op->value)});
    if (const auto* op = plan.getIf<Apply>())
      return Plan(Apply{op->kind, inArm(op->input), op->row, op->passed, op->body, op->mark});
    const auto* joined = plan.getIf<Join>();
    std::vector<Plan> inputs = {table_};
    for (const Plan& input : joined ? joined->inputs : std::vector{plan})
      inputs.push_back(inInput(input));
    return join(inputs);
  }

 private:
  Operand inOperand(const Operand& operand) const {
    const auto* term = std::get_if<Term>(&operand);
    return term ? fill_(*term) : operand;
  }

  Plan inInput(const Plan& input) const {
    if (const auto* scan = input.getIf<Scan>())
      return Plan(
          Scan{inOperand(scan->subject), scan->predicate, inOperand(scan->object), scan->graph});
    const auto* fixpoint = input.getIf<Fixpoint>();
    // The warning about a bound is for the rows that are asked for.
    if (!fixpoint || !soleRead(*fixpoint) || fixpoint->maxRounds) return input;
    Read read = *soleRead(*fixpoint);
    for (size_t i = 0; i < read.operands.size(); ++i) {
      // An unbound cell matches any column, but no constant.
      if (read.relation.cells[i] == CellType{}) read.operands[i] = inOperand(read.operands[i]);
    }
    return Plan(Fixpoint{fixpoint->members, {}, Plan(std::move(read)), fixpoint->derivesOnce});
  }

  Expr inExpr(const Expr& expr) const {
    if (const auto* term = expr.getIf<Term>()) return valueOf(fill_(*term));
    if (!expr.getIf<Call>()) return expr;
    Call applied = *expr.getIf<Call>();
    // After its first argument, each of these has what says how it works.
    const bool hasSettings =
        applied.function == Function::Regex || applied.function == Function::Replace ||
        applied.function == Function::Cast || applied.function == Function::Iri;
    for (size_t i = 0; i < (hasSettings ? 1 : applied.arguments.size()); ++i)
      applied.arguments[i] = inExpr(applied.arguments[i]);
    return Expr(std::move(applied));
  }

  Fill fill_;
  Plan table_;
};

/// Arms that are the same but for their slots.
struct AlikeArms {
  std::vector<Plan> arms;
  /// By slot, and then by arm.
  std::vector<std::vector<Term>> constants;
};

std::vector<AlikeArms> groupedByShape(const std::vector<Plan>& arms) {
  const Term blank = Term::string("");
  std::vector<AlikeArms> groups;
  std::map<std::pair<VarSet, std::string>, size_t> numbers;
  for (const Plan& arm : arms) {
    if (mayVary(arm) || arm.makesCalls()) {
      groups.push_back({{arm}});
      continue;
    }
    std::vector<Term> constants;
    const auto takeOut = [&](const Term& term) -> Operand {
      constants.push_back(term);
      return blank;
    };
    const VarSet columns = arm.schema().nameSet();
    std::string shape =
        fingerprint(SlotFiller(takeOut, unit()).inArm(arm), {columns.begin(), columns.end()});
    const auto [known, isNew] = numbers.try_emplace({columns, std::move(shape)}, groups.size());
    if (isNew) groups.push_back({.constants = std::vector<std::vector<Term>>(constants.size())});
    AlikeArms& group = groups[known->second];
    group.arms.push_back(arm);
    for (size_t slot = 0; slot < constants.size(); ++slot)
      group.constants[slot].push_back(std::move(constants[slot]));
  }
  return groups;
}

Plan asOneArm(const AlikeArms& group) {
  Values table{.rows = std::vector<std::vector<std::optional<Term>>>(group.arms.size())};
  std::map<std::vector<Term>, Var> columns;
  std::vector<Operand> operands;
  for (const std::vector<Term>& terms : group.constants) {
    if (std::ranges::count(terms, terms.front()) == std::ssize(terms)) {
      operands.emplace_back(terms.front());
      continue;
    }
    const auto [known, isNew] = columns.try_emplace(terms, freshName("constant"));
    operands.emplace_back(known->second);
    if (!isNew) continue;
    table.columns.push_back(known->second);
    for (size_t arm = 0; arm < terms.size(); ++arm) table.rows[arm].emplace_back(terms[arm]);
  }
  auto next = operands.begin();
  const SlotFiller filler([&](const Term& /*first*/) { return *next++; }, Plan(std::move(table)));
  return project(filler.inArm(group.arms.front()), group.arms.front().schema().names());
}

std::optional<Plan> tabulateArmsOf(const Union& op) {
  if (op.inputs.size() < kFewestArmsInTable) return std::nullopt;
  std::vector<Plan> arms;
  for (const AlikeArms& group : groupedByShape(op.inputs)) {
    if (group.arms.size() >= kFewestArmsInTable) {
      arms.push_back(asOneArm(group));
    } else {
      arms.insert(arms.end(), group.arms.begin(), group.arms.end());
    }
  }
  if (arms.size() == op.inputs.size()) return std::nullopt;
  return unionOf(arms);
}

}  // namespace

Plan tabulateArms(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Union>(plan, tabulateArmsOf);
}

}  // namespace trivium::ir

// Generated code has inline cases only for the values that it is likely to meet.

#include "plan/refine/outlook.h"
#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// The registers whose values are compared or calculated with.
void addOperands(const Expr& expr, bool isOperand, ir::VarSet& operands) {
  if (const auto* name = expr.getIf<Register>(); name && isOperand) operands.insert(*name);
  const auto* applied = expr.getIf<ir::Call>();
  if (!applied) return;
  const Function function = applied->function;
  const bool usesValues = isArithmetic(function) || isComparison(function);
  for (const Expr& argument : applied->arguments)
    addOperands(argument, isOperand || usesValues, operands);
}

}  // namespace

void expectFamilies(Program& program, const ir::Statistics& statistics) {
  ir::VarSet operands;
  for (const Pipeline& pipeline : program.pipelines) {
    forEachOperator(pipeline.chain, [&](const Operator& op) {
      for (const Expr& expr : expressionsOf(op)) addOperands(expr, false, operands);
      const auto* fold = std::get_if<Fold>(&op);
      if (!fold) return;
      const auto& groups = std::get<resource::Groups>(program.resources[fold->groups].kind);
      for (size_t i = 0; i < fold->contributions.size(); ++i) {
        const std::optional<Expr>& input = fold->contributions[i].input;
        if (input) addOperands(*input, groups.accumulators[i].reducer != Reducer::Count, operands);
      }
    });
  }
  if (operands.empty()) return;
  Outlook outlook(program, statistics);
  for (const Register& name : operands) program.families.emplace(name, outlook.familiesIn(name));
}

}  // namespace trivium::plan

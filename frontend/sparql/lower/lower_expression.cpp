#include <fmt/core.h>

#include <algorithm>

#include "frontend/sparql/lower/lowering.h"
#include "support/overloaded.h"

namespace trivium::frontend::sparql {
namespace {

void addConjuncts(std::vector<const Expression*>& conjuncts, const Expression& condition) {
  const auto* call = std::get_if<Call>(&condition.form);
  if (!call || call->function != Function::And) return conjuncts.push_back(&condition);
  for (const Expression& operand : call->arguments) addConjuncts(conjuncts, operand);
}

struct ExistenceTest {
  const Group* pattern;
  bool isNegated;
};

std::optional<ExistenceTest> asExistenceTest(const Expression& condition) {
  if (const auto* exists = std::get_if<Exists>(&condition.form)) {
    return ExistenceTest{&exists->pattern, exists->isNegated};
  }
  const auto* call = std::get_if<Call>(&condition.form);
  if (!call || call->function != Function::Not) return std::nullopt;
  auto test = asExistenceTest(call->arguments.front());
  if (test) test->isNegated = !test->isNegated;
  return test;
}

/// Whether writing `value` several times costs little and changes nothing.
bool isRepeatable(const Expr& value) {
  const auto* call = value.getIf<ir::Call>();
  const auto isCall = [](const Expr& argument) { return argument.getIf<ir::Call>() != nullptr; };
  return !call || (!ir::isVolatile(value) &&
                   std::none_of(call->arguments.begin(), call->arguments.end(), isCall));
}

}  // namespace

void Evaluation::filter(const std::vector<const Expression*>& conditions) {
  std::vector<const Expression*> conjuncts;
  for (const Expression* condition : conditions) addConjuncts(conjuncts, *condition);
  std::vector<Expr> plain;
  std::vector<ExistenceTest> tests;
  for (const Expression* conjunct : conjuncts) {
    if (const auto test = asExistenceTest(*conjunct)) {
      tests.push_back(*test);
    } else {
      plain.push_back(lower(*conjunct));
    }
  }
  plan_ = ir::filter(plan_, ir::allOf(std::move(plain)));
  for (const auto& [pattern, isNegated] : tests) {
    applyExists(isNegated ? ir::ApplyKind::Anti : ir::ApplyKind::Semi, *pattern);
  }
}

void Evaluation::assign(const Var& name, const Expression& value) {
  const Expr computed = lower(value);
  if (!plan_.schema().has(name)) {
    plan_ = ir::extend(plan_, name, computed);
    return;
  }
  // Inside EXISTS the outer solution may bind the variable already. The two must then agree.
  const Expr given = ir::column(name), assigned = ir::column(store(computed));
  plan_ = updated(ir::filter(plan_, ir::call(Function::Compatible, {given, assigned})),
                  {{name, ir::call(Function::Coalesce, {given, assigned})}});
}

void Evaluation::replace(const Var& name, const Var& by) {
  plan_ = ir::rename(without(plan_, name), {{by, name}});
}

Var Evaluation::columnFor(const Expression& value) {
  const Expr computed = lower(value);
  const Var* name = computed.getIf<Var>();
  return name && plan_.schema().has(*name) ? *name : store(computed);
}

Expr Evaluation::lower(const Expression& expression) {
  return std::visit(
      Overloaded{
          [](const Variable& variable) { return valueOf(operandOf(variable)); },
          [](const Term& term) { return ir::constant(term); },
          [&](const Call& call) { return lowerCall(call); },
          [&](const Membership& membership) { return lowerMembership(membership); },
          [&](const Aggregate& /*aggregate*/) { return ir::column(aggregates_.at(&expression)); },
          [&](const Exists& exists) {
            const Var mark = ir::freshName("exists");
            applyExists(ir::ApplyKind::Mark, exists.pattern, mark);
            return exists.isNegated ? negation(ir::column(mark)) : ir::column(mark);
          },
          [&](const ExtensionCall& call) {
            const size_t count = call.arguments.size();
            scope_.reporter.warn(
                expression.span,
                fmt::format("there is no function {} of {} argument{}, so this call has no value",
                            call.function.text(), count, count == 1 ? "" : "s"));
            return ir::unbound();
          }},
      expression.form);
}

Expr Evaluation::lowerCall(const Call& call) {
  std::vector<Expr> arguments;
  arguments.reserve(call.arguments.size());
  for (const Expression& argument : call.arguments) arguments.push_back(lower(argument));
  if (call.function == Function::FreshBlank && !arguments.empty()) {
    return labelledBlank(arguments.front());
  }
  return ir::call(call.function, std::move(arguments));
}

Expr Evaluation::lowerMembership(const Membership& membership) {
  const std::vector<Expression>& operands = membership.operands;
  Expr tested = lower(operands.front());
  if (operands.size() > 2 && !isRepeatable(tested)) tested = ir::column(store(tested));
  std::vector<Expr> matches;
  for (size_t i = 1; i < operands.size(); ++i) {
    matches.push_back(ir::call(Function::Equal, {tested, lower(operands[i])}));
  }
  return matches.empty() ? ir::constant(Term::boolean(false)) : anyOf(std::move(matches));
}

/// BNODE(label): one node for each label within a solution, and other nodes in the next.
Expr Evaluation::labelledBlank(const Expr& label) {
  if (!solutionId_) solutionId_ = store(ir::call(Function::FreshBlank));
  const Expr stored = ir::column(store(label));
  const Expr isPlainString =
      ir::allOf({ir::call(Function::IsString, {stored}),
                 sameTerm(ir::call(Function::Lang, {stored}), stringConstant(""))});
  return ir::call(Function::If,
                  {isPlainString, ir::call(Function::Skolem, {ir::column(*solutionId_), stored}),
                   ir::unbound()});
}

void Evaluation::applyExists(ir::ApplyKind kind, const Group& pattern, const Var& mark) {
  plan_ = ir::apply(
      kind, scope_.graph.perGraph(plan_),
      [&](const Plan& row) { return lowerExists(pattern, row, scope_); }, mark);
}

Var Evaluation::store(const Expr& value) {
  Var name = ir::freshName("value");
  plan_ = ir::extend(plan_, name, value);
  return name;
}

}  // namespace trivium::frontend::sparql

#include "frontend/datalog/traverse.h"

#include <algorithm>

#include "support/overloaded.h"

namespace trivium::frontend::datalog {
namespace {

/// Visits the outermost terms of a literal, which may be const. An aggregate has none.
template <class AnyLiteral, class Visit>
void forEachTerm(AnyLiteral& literal, const Visit& visit) {
  if (auto* atom = std::get_if<Atom>(&literal.form)) {
    for (auto& argument : atom->arguments) {
      if (argument) visit(*argument);
    }
  } else if (auto* constraint = std::get_if<Constraint>(&literal.form)) {
    visit(constraint->left);
    visit(constraint->right);
  } else if (auto* assignment = std::get_if<Assignment>(&literal.form)) {
    visit(assignment->value);
  } else if (auto* unpack = std::get_if<Unpack>(&literal.form)) {
    visit(unpack->value);
  } else if (auto* generator = std::get_if<Generator>(&literal.form)) {
    std::ranges::for_each(generator->operands, visit);
  }
}

}  // namespace

std::optional<VariableId> asVariable(const Term& term) {
  const auto* variable = std::get_if<Variable>(&term.form);
  return variable ? std::optional(variable->id) : std::nullopt;
}

const std::vector<Term>& partsOf(const Term& term) {
  static const std::vector<Term> none;
  if (const auto* compound = std::get_if<Compound>(&term.form)) return compound->fields;
  const auto* call = std::get_if<Call>(&term.form);
  return call ? call->operands : none;
}

bool isConstant(const Term& term) {
  return !asVariable(term) && !std::holds_alternative<Call>(term.form) &&
         std::ranges::all_of(partsOf(term), isConstant);
}

void forEachVariable(Term& term, const std::function<void(VariableId&)>& visit) {
  if (auto* variable = std::get_if<Variable>(&term.form)) {
    visit(variable->id);
  } else if (auto* compound = std::get_if<Compound>(&term.form)) {
    for (Term& field : compound->fields) forEachVariable(field, visit);
  } else if (auto* call = std::get_if<Call>(&term.form)) {
    for (Term& operand : call->operands) forEachVariable(operand, visit);
  }
}

void forEachVariable(Literal& literal, const std::function<void(VariableId&)>& visit) {
  const auto visitAll = [&](std::vector<VariableId>& ids) {
    for (VariableId& id : ids) visit(id);
  };
  forEachTerm(literal, [&](Term& term) { forEachVariable(term, visit); });
  std::visit(Overloaded{[](Atom&) {}, [](Constraint&) {},
                        [&](Assignment& assignment) { visit(assignment.result); },
                        [&](Unpack& unpack) { visitAll(unpack.fields); },
                        [&](Generator& generator) { visit(generator.result); },
                        [&](Aggregate& aggregate) {
                          for (Literal& inner : aggregate.body) forEachVariable(inner, visit);
                          if (aggregate.value) visit(*aggregate.value);
                          visitAll(aggregate.parameters);
                          visitAll(aggregate.locals);
                          visitAll(aggregate.witnesses);
                          visitAll(aggregate.counted);
                          visit(aggregate.result);
                        }},
             literal.form);
}

void forEachVariable(Rule& rule, const std::function<void(VariableId&)>& visit) {
  for (Term& term : rule.head) forEachVariable(term, visit);
  if (rule.dominator) {
    for (Term& term : *rule.dominator) forEachVariable(term, visit);
  }
  for (Literal& literal : rule.body) forEachVariable(literal, visit);
}

void forEachAtom(const Body& body, const std::function<void(const Atom&)>& visit) {
  for (const Literal& literal : body) {
    if (const auto* atom = std::get_if<Atom>(&literal.form)) visit(*atom);
    if (const auto* inner = std::get_if<Aggregate>(&literal.form)) forEachAtom(inner->body, visit);
  }
}

bool hasCall(const Term& term, bool (*test)(const Term& call)) {
  return (std::holds_alternative<Call>(term.form) && test(term)) ||
         std::ranges::any_of(partsOf(term), [&](const Term& part) { return hasCall(part, test); });
}

bool hasCall(const Literal& literal, bool (*test)(const Term& call)) {
  bool isFound = false;
  forEachTerm(literal, [&](const Term& term) { isFound = isFound || hasCall(term, test); });
  if (const auto* aggregate = std::get_if<Aggregate>(&literal.form)) {
    for (const Literal& inner : aggregate->body) isFound = isFound || hasCall(inner, test);
  }
  return isFound;
}

bool canFail(const Term& call) {
  const auto& [functor, operands, place] = std::get<Call>(call.form);
  if (functor == Functor::Divide || functor == Functor::Modulo) {
    const auto* divisor = std::get_if<Bits>(&operands.back().form);
    return call.type != kFloat && (!divisor || divisor->value == 0 || divisor->value == ~0U);
  }
  // A cast can give an id that no symbol or record has.
  if (functor == Functor::Reinterpret) return call.type >= kSymbol;
  const bool parses =
      functor == Functor::ToNumber || functor == Functor::ToUnsigned || functor == Functor::ToFloat;
  return parses && operands.front().type == kSymbol;
}

bool isCounter(const Term& call) { return std::get<Call>(call.form).functor == Functor::Counter; }

}  // namespace trivium::frontend::datalog

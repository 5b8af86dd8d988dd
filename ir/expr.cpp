#include "ir/expr.h"

#include <algorithm>

#include "support/overloaded.h"

namespace trivium::ir {
namespace {

void collectColumns(const Expr& expr, VarSet& columns) {
  if (const auto* name = expr.getIf<Var>()) columns.insert(*name);
  if (const auto* applied = expr.getIf<Call>()) {
    for (const Expr& argument : applied->arguments) collectColumns(argument, columns);
  }
}

CellType typeOfCall(const Call& applied, const Schema& input) {
  std::vector<CellType> types;
  types.reserve(applied.arguments.size());
  for (const Expr& argument : applied.arguments) types.push_back(typeOf(argument, input));
  switch (applied.function) {
    case Function::If: {
      const Type either = commonType(types[1], types[2]).type;
      // A path has no unbound state, so there a failed condition picks the last argument.
      if (either == Type::Path) return {Type::Path, false};
      if (either != Type::Integer) return {either, true};
      const bool mayFail =
          types[0].nullable || !applied.arguments[0].argumentsOf(Function::SameTerm);
      return {mayFail ? Type::Value : Type::Integer, mayFail};
    }
    case Function::SameTerm: return {Type::Value, types[0].nullable || types[1].nullable};
    case Function::Coalesce: {
      if (types.empty()) return {Type::Term, true};
      CellType any = types.front();
      for (const CellType next : types)
        any = {commonType(any, next).type, any.nullable && next.nullable};
      return any;
    }
    case Function::Intern: return {Type::Term, types[0].nullable};
    case Function::Ensure: return {types[0].type, false};
    case Function::Quotient:
    case Function::Remainder:
    case Function::Within: return {Type::Value, true};
    case Function::Successor:
    case Function::PathLength: return {Type::Integer, false};
    case Function::MakePath: return {Type::Path, false};
    case Function::Subject:
    case Function::Predicate:
    case Function::Object:
    case Function::PathAt: return {Type::Term, true};
    case Function::Bound:
    case Function::Compatible:
    case Function::PathCanGrow:
    case Function::PathText:
    case Function::FreshBlank:
    case Function::Skolem: return {Type::Value, false};
    default:
      return isMachineArithmetic(applied.function) ? CellType{Type::Integer, false}
                                                   : CellType{Type::Value, true};
  }
}

}  // namespace

const std::vector<Expr>* Expr::argumentsOf(Function function) const {
  const auto* applied = getIf<Call>();
  return applied && applied->function == function ? &applied->arguments : nullptr;
}

bool Expr::operator==(const Expr& other) const {
  return std::visit(Overloaded{[&](const Call& applied) {
                                 const auto* arguments = other.argumentsOf(applied.function);
                                 return arguments && *arguments == applied.arguments;
                               },
                               [&]<class Leaf>(const Leaf& leaf) {
                                 return other.getIf<Leaf>() && *other.getIf<Leaf>() == leaf;
                               }},
                    node());
}

Expr column(Var name) { return Expr(std::move(name)); }
Expr constant(Term term) { return Expr(std::move(term)); }
Expr integer(int64_t value) { return Expr(value); }
Expr call(Function function, std::vector<Expr> arguments) {
  return Expr(Call{function, std::move(arguments)});
}
Expr unbound() {
  // A wide union has one for most columns of each arm. It is never freed, as threads may outlive
  // main.
  static const Expr& shared = *new Expr(call(Function::Coalesce));
  return shared;
}

Expr allOf(std::vector<Expr> conditions) {
  return conditions.size() == 1 ? conditions.front() : call(Function::And, std::move(conditions));
}

Expr anyOf(std::vector<Expr> conditions) {
  return conditions.size() == 1 ? conditions.front() : call(Function::Or, std::move(conditions));
}

Expr negation(Expr condition) { return call(Function::Not, {std::move(condition)}); }
Expr sameTerm(Expr a, Expr b) { return call(Function::SameTerm, {std::move(a), std::move(b)}); }
Expr isBound(Var name) { return call(Function::Bound, {column(std::move(name))}); }

bool isUnbound(const Expr& expr) {
  const auto* arguments = expr.argumentsOf(Function::Coalesce);
  return arguments && arguments->empty();
}

bool isTrivial(const Expr& expr) { return !expr.getIf<Call>() || isUnbound(expr); }

bool makesText(const Expr& expr) {
  const auto* applied = expr.getIf<Call>();
  return applied && (applied->function == Function::Str || givesText(applied->function));
}

bool isVolatile(const Expr& expr) {
  const auto* applied = expr.getIf<Call>();
  return applied && (signatureOf(applied->function).isVolatile ||
                     std::any_of(applied->arguments.begin(), applied->arguments.end(), isVolatile));
}

VarSet columnsOf(const Expr& expr) {
  VarSet columns;
  collectColumns(expr, columns);
  return columns;
}

CellType typeOf(const Expr& expr, const Schema& input) {
  return std::visit(Overloaded{[&](const Var& name) { return input.typeOf(name); },
                               [](const Term&) { return CellType{Type::Term, false}; },
                               [](int64_t) { return CellType{Type::Integer, false}; },
                               [&](const Call& applied) { return typeOfCall(applied, input); }},
                    expr.node());
}

std::vector<Expr> conjunctsOf(const Expr& condition) {
  const auto* arguments = condition.argumentsOf(Function::And);
  if (!arguments) return {condition};
  std::vector<Expr> conjuncts;
  for (const Expr& argument : *arguments) {
    for (Expr& conjunct : conjunctsOf(argument)) conjuncts.push_back(std::move(conjunct));
  }
  return conjuncts;
}

Expr replaceColumns(const Expr& expr, const std::function<Expr(const Var&)>& replacement) {
  if (const auto* name = expr.getIf<Var>()) return replacement(*name);
  const auto* applied = expr.getIf<Call>();
  if (!applied) return expr;
  std::vector<Expr> arguments;
  arguments.reserve(applied->arguments.size());
  for (const Expr& argument : applied->arguments) {
    arguments.push_back(replaceColumns(argument, replacement));
  }
  return call(applied->function, std::move(arguments));
}

}  // namespace trivium::ir

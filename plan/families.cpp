#include "plan/program.h"
#include "support/parameter.h"
#include "support/vocabulary.h"

namespace trivium::plan {
namespace {

constexpr Families kNumbers = {Family::Integers, Family::Decimals, Family::Doubles};

Families familiesOfDatatype(std::string_view datatype) {
  if (datatype == xsd::kString || datatype == rdf::kLangString) return {Family::Strings};
  if (datatype == xsd::kInteger) return {Family::Integers};
  if (datatype == xsd::kDecimal) return {Family::Decimals};
  if (datatype == xsd::kDouble) return {Family::Doubles};
  if (datatype == xsd::kDate || datatype == xsd::kDateTime) return {Family::Moments};
  return Families::all();
}

Families familiesOfCall(const ir::Call& call,
                        const std::function<Families(const Register&)>& ofRegister) {
  using enum Function;
  const auto ofArguments = [&](size_t first) {
    Families any;
    for (const Expr& argument : std::span(call.arguments).subspan(first))
      any = any | familiesOf(argument, ofRegister);
    return any;
  };
  if (isMachineArithmetic(call.function)) return {Family::Integers};
  switch (call.function) {
    case If: return ofArguments(1);
    case Coalesce:
    case Add:
    case Subtract: return ofArguments(0);
    case Divide:
    case RoundedDivide: return (ofArguments(0) & kNumbers) | Families{Family::Decimals};
    case Multiply:
    case RoundedMultiply:
    case Negate:
    case Plus:
    case Abs:
    case Round:
    case Ceil:
    case Floor: return ofArguments(0) & kNumbers;
    case Successor:
    case PathLength:
    case StrLen:
    case Year:
    case Month:
    case Day:
    case Hours:
    case Minutes: return {Family::Integers};
    case Str:
    case Lang:
    case Substr:
    case UCase:
    case LCase:
    case StrBefore:
    case StrAfter:
    case Concat:
    case Replace: return {Family::Strings};
    case Iri:
    case Datatype: return {Family::Nodes};
    case Cast:
      if (const auto* type = call.arguments.back().getIf<Term>())
        return familiesOfDatatype(type->view().escapedContent());
      [[fallthrough]];
    default: return Families::all();
  }
}

}  // namespace

Families familiesOf(const Expr& expr, const std::function<Families(const Register&)>& ofRegister) {
  if (const auto* name = expr.getIf<Register>()) return ofRegister(*name);
  if (const auto* call = expr.getIf<ir::Call>()) return familiesOfCall(*call, ofRegister);
  const auto* term = expr.getIf<Term>();
  if (!term) return {Family::Integers};
  if (isParameter(*term)) return Families::all();
  return term->view().isLiteral() ? familiesOfDatatype(term->view().datatype())
                                  : Families{Family::Nodes};
}

Families familiesOf(const Expr& expr, const Program& program) {
  return familiesOf(expr, [&](const Register& name) {
    const auto known = program.families.find(name);
    return known == program.families.end() ? Families::all() : known->second;
  });
}

}  // namespace trivium::plan

#include "frontend/datalog/lower/expressions.h"

#include <fmt/core.h>

#include "frontend/datalog/lower/lower.h"
#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {

using ir::Expr;

namespace {

Expr integerTerm(int64_t number) { return ir::constant(trivium::Term::integer(number)); }
Expr stringTerm(std::string_view text) { return ir::constant(trivium::Term::string(text)); }

/// A function is unbound only on rows that the rule rejects, where any term will do.
Expr internedOrNil(const Expr& value) {
  return ir::call(Function::Intern, {ir::call(Function::Coalesce, {value, integerTerm(kNil)})});
}

Expr isZero(const Expr& number) { return ir::sameTerm(number, ir::integer(0)); }

Expr oneUnlessZero(const Expr& number) {
  return ir::call(Function::If, {isZero(number), ir::integer(0), ir::integer(1)});
}

Expr withinRangeOf(TypeId type, const Expr& number) {
  const bool isSigned = type == kNumber;
  return ir::call(Function::Within, {number, ir::integer(isSigned ? INT32_MIN : 0),
                                     ir::integer(isSigned ? int64_t{INT32_MAX} : UINT32_MAX)});
}

std::vector<Expr> meaningsOf(TypeId type, std::vector<Expr> values) {
  for (Expr& each : values) each = meaningOf(type, each);
  return values;
}

Expr ofFloats(Functor functor, const std::vector<Expr>& operands) {
  const auto applied = [&](Function function) {
    return valueMeaning(kFloat, ir::call(function, meaningsOf(kFloat, operands)));
  };
  switch (functor) {
    case Functor::Negate: return ir::call(Function::BitXor, {operands[0], ir::integer(INT32_MIN)});
    case Functor::Add: return applied(Function::Add);
    case Functor::Subtract: return applied(Function::Subtract);
    case Functor::Multiply: return applied(Function::Multiply);
    case Functor::Divide: return applied(Function::Divide);
    case Functor::Power: return applied(Function::Power);
    default: throw std::logic_error(fmt::format("`{}` takes no floats", spellingOf(functor)));
  }
}

}  // namespace

Expr wrapped(TypeId type, const Expr& integer) {
  const Function wrap = type == kUnsigned ? Function::Unsigned32 : Function::Signed32;
  return integer.argumentsOf(wrap) ? integer : ir::call(wrap, {integer});
}

Expr meaningOf(TypeId type, const Expr& value) {
  return type == kFloat ? ir::call(Function::FloatOfBits, {value}) : value;
}

Expr valueMeaning(TypeId type, const Expr& meaning) {
  return wrapped(type, type == kFloat ? ir::call(Function::BitsOfFloat, {meaning}) : meaning);
}

ExpressionLowering::ExpressionLowering(const Program& program, const Rule& rule,
                                       std::vector<Place>& places)
    : program_(program), places_(places) {
  for (const Field& variable : rule.variables) columns_.push_back(ir::freshName(variable.name));
}

bool ExpressionLowering::hasId(const Term& term) const {
  if (const auto id = asVariable(term)) return !unboxed_.contains(*id);
  return !std::holds_alternative<Call>(term.form) && !std::holds_alternative<Compound>(term.form);
}

Expr ExpressionLowering::value(const Term& term) {
  if (const auto id = asVariable(term)) {
    const Expr cell = ir::column(columnOf(*id));
    return isNumeric(term.type) ? wrapped(term.type, cell) : cell;
  }
  if (const auto* bits = std::get_if<Bits>(&term.form))
    return ir::integer(integerFor(*bits, term.type));
  if (const auto* symbol = std::get_if<Symbol>(&term.form)) return stringTerm(symbol->text);
  if (const auto* compound = std::get_if<Compound>(&term.form))
    return ofCompound(term.type, *compound);
  if (const auto* call = std::get_if<Call>(&term.form)) return ofCall(term.type, *call);
  return integerTerm(kNil);
}

Expr ExpressionLowering::withId(const Term& term) {
  if (const auto* bits = std::get_if<Bits>(&term.form))
    return integerTerm(integerFor(*bits, term.type));
  if (const auto id = asVariable(term); id && hasId(term)) return ir::column(columnOf(*id));
  if (hasId(term)) return value(term);
  return isNumeric(term.type) ? ir::call(Function::Intern, {value(term)})
                              : internedOrNil(value(term));
}

ir::Operand ExpressionLowering::operand(const std::optional<Term>& argument) {
  if (!argument) return ir::Ignored{};
  if (const auto id = asVariable(*argument)) return columnOf(*id);
  return *withId(*argument).getIf<trivium::Term>();
}

Expr ExpressionLowering::condition(const Constraint& constraint) {
  const auto& [comparator, left, right] = constraint;
  const TypeId type = left.type;
  const bool asksIfSame =
      comparator == Comparator::Equal || (comparator == Comparator::NotEqual && type != kFloat);
  if (asksIfSame) {
    const Expr same = hasId(left) && hasId(right) ? ir::sameTerm(withId(left), withId(right))
                                                  : ir::sameTerm(value(left), value(right));
    return comparator == Comparator::Equal ? same : ir::negation(same);
  }
  const Expr a = meaningOf(type, value(left)), b = meaningOf(type, value(right));
  switch (comparator) {
    case Comparator::Equal:
    case Comparator::EqualFloat: return ir::call(Function::Equal, {a, b});
    case Comparator::NotEqual: return ir::negation(ir::call(Function::Equal, {a, b}));
    case Comparator::Less: return ir::call(Function::Less, {a, b});
    case Comparator::LessOrEqual: return ir::call(Function::LessOrEqual, {a, b});
    case Comparator::Greater: return ir::call(Function::Less, {b, a});
    case Comparator::GreaterOrEqual: return ir::call(Function::LessOrEqual, {b, a});
    case Comparator::Matches: return ir::call(Function::FullMatch, {a, b});
    case Comparator::DoesNotMatch: return ir::negation(ir::call(Function::FullMatch, {a, b}));
    case Comparator::Contains: return ir::call(Function::Contains, {b, a});
    case Comparator::DoesNotContain: break;
  }
  return ir::negation(ir::call(Function::Contains, {b, a}));
}

Expr ExpressionLowering::isOfBranch(TypeId type, const Expr& compound, size_t branch) const {
  if (program_.types[type].kind == Kind::Record)
    return ir::negation(ir::sameTerm(compound, integerTerm(kNil)));
  const Expr own = ir::call(Function::TupleField, {compound, ir::integer(0)});
  return ir::sameTerm(wrapped(kNumber, own), ir::integer(static_cast<int64_t>(branch)));
}

Expr ExpressionLowering::field(TypeId type, const Expr& compound, size_t position) const {
  const int64_t first = program_.types[type].kind == Kind::Adt ? 1 : 0;
  return internedOrNil(ir::call(Function::TupleField,
                                {compound, ir::integer(first + static_cast<int64_t>(position))}));
}

Expr ExpressionLowering::ofCompound(TypeId type, const Compound& compound) {
  std::vector<Expr> fields;
  if (program_.types[type].kind == Kind::Adt)
    fields.push_back(integerTerm(static_cast<int64_t>(compound.branch)));
  for (const Term& each : compound.fields)
    fields.push_back(hasId(each) ? withId(each) : value(each));
  return ir::call(Function::MakeTuple, std::move(fields));
}

Expr ExpressionLowering::ofCall(TypeId type, const Call& call) {
  std::vector<Expr> operands;
  operands.reserve(call.operands.size());
  for (const Term& each : call.operands) operands.push_back(value(each));
  switch (call.functor) {
    case Functor::Min:
    case Functor::Max: {
      const Expr best =
          ir::call(call.functor == Functor::Min ? Function::Least : Function::Greatest,
                   meaningsOf(type, operands));
      return isNumeric(type) ? valueMeaning(type, best) : best;
    }
    case Functor::Concatenate: return ir::call(Function::Concat, operands);
    case Functor::Length: return wrapped(type, ir::call(Function::ByteLength, operands));
    case Functor::Substring: return ir::call(Function::ByteSubstring, operands);
    case Functor::Ordinal: return wrapped(type, bitsOf(call.operands[0].type, operands[0]));
    case Functor::Counter: return wrapped(type, ir::call(Function::NextNumber));
    case Functor::ToNumber:
    case Functor::ToUnsigned:
    case Functor::ToFloat:
    case Functor::ToSymbol: return converted(type, call, operands[0]);
    case Functor::Reinterpret: return reinterpreted(type, call, operands[0]);
    default:
      return wrapped(type, type == kFloat ? ofFloats(call.functor, operands)
                                          : ofIntegers(type, call, operands));
  }
}

Expr ExpressionLowering::ofIntegers(TypeId type, const Call& call,
                                    const std::vector<Expr>& operands) {
  constexpr int64_t kShiftMask = 31;
  const Expr &a = operands.front(), &b = operands.back();
  const auto shifted = [&](Function function, const Expr& bits) {
    return ir::call(function, {bits, ir::call(Function::BitAnd, {b, ir::integer(kShiftMask)})});
  };
  const auto chosen = [&](const Expr& ifZero, const Expr& otherwise) {
    return ir::call(Function::If, {isZero(a), ifZero, otherwise});
  };
  switch (call.functor) {
    case Functor::Negate: return ir::call(Function::WrappingSubtract, {ir::integer(0), a});
    case Functor::Add: return ir::call(Function::WrappingAdd, operands);
    case Functor::Subtract: return ir::call(Function::WrappingSubtract, operands);
    case Functor::Multiply: return ir::call(Function::WrappingMultiply, operands);
    case Functor::Divide:
    case Functor::Modulo: {
      const bool divides = call.functor == Functor::Divide;
      Expr result = ir::call(divides ? Function::Quotient : Function::Remainder, operands);
      if (!canFail({type, call})) return result;
      result = ensured(result, call, "division by zero");
      if (!divides || type == kUnsigned) return result;
      return ensured(withinRangeOf(type, result), call, "the quotient does not fit in a `number`");
    }
    case Functor::Power: return ir::call(Function::Truncate, {ir::call(Function::Power, operands)});
    case Functor::BitNot: return ir::call(Function::BitXor, {a, ir::integer(-1)});
    case Functor::BitAnd: return ir::call(Function::BitAnd, operands);
    case Functor::BitOr: return ir::call(Function::BitOr, operands);
    case Functor::BitXor: return ir::call(Function::BitXor, operands);
    case Functor::ShiftLeft: return shifted(Function::ShiftLeft, a);
    // The upper 32 bits hold the sign, and shift in.
    case Functor::ShiftRight: return shifted(Function::ShiftRight, a);
    case Functor::ShiftRightUnsigned: return shifted(Function::ShiftRight, wrapped(kUnsigned, a));
    case Functor::Not: return chosen(ir::integer(1), ir::integer(0));
    case Functor::And: return chosen(ir::integer(0), oneUnlessZero(b));
    case Functor::Or: return chosen(oneUnlessZero(b), ir::integer(1));
    case Functor::Xor: return ir::call(Function::BitXor, {oneUnlessZero(a), oneUnlessZero(b)});
    default:
      throw std::logic_error(fmt::format("`{}` takes no integers", spellingOf(call.functor)));
  }
}

Expr ExpressionLowering::converted(TypeId type, const Call& call, const Expr& operand) {
  const TypeId from = call.operands[0].type;
  if (from == type) return operand;
  const Expr meaning = meaningOf(from, operand);
  if (type == kSymbol)
    return ir::call(from == kFloat ? Function::FixedText : Function::Str, {meaning});
  if (from != kSymbol)
    return valueMeaning(type, from == kFloat ? ir::call(Function::Truncate, {meaning}) : meaning);
  const std::string message = fmt::format("`{}` is given a symbol that starts with no `{}`",
                                          spellingOf(call.functor), program_.types[type].name);
  const Function read = type == kFloat ? Function::LeadingFloat : Function::LeadingInteger;
  const Expr number = ensured(ir::call(read, {operand}), call, message);
  if (type == kFloat) return valueMeaning(type, number);
  // `to_number` may be asked for an `unsigned`, and still reads a sign.
  const TypeId range = call.functor == Functor::ToNumber ? kNumber : kUnsigned;
  return wrapped(type, ensured(withinRangeOf(range, number), call, message));
}

Expr ExpressionLowering::reinterpreted(TypeId type, const Call& call, const Expr& operand) {
  const TypeId from = call.operands[0].type;
  if (type > kSymbol && from > kSymbol) return operand;
  const Expr bits = wrapped(kUnsigned, bitsOf(from, operand));
  if (isNumeric(type)) return wrapped(type, bits);
  const Expr example = type == kSymbol ? stringTerm("") : ir::call(Function::MakeTuple);
  Expr found = ensured(
      ir::call(Function::TermWithId, {bits, example}), call,
      fmt::format("`as` is given a value that stands for no `{}`", program_.types[type].name));
  if (program_.types[type].kind != Kind::Record) return found;
  return ir::call(Function::If, {isZero(bits), integerTerm(kNil), found});
}

Expr ExpressionLowering::bitsOf(TypeId type, const Expr& value) const {
  if (isNumeric(type)) return value;
  Expr id = ir::call(Function::IdOf, {value});
  if (program_.types[type].kind != Kind::Record) return id;
  return ir::call(Function::If, {ir::sameTerm(value, integerTerm(kNil)), ir::integer(0), id});
}

Expr ExpressionLowering::ensured(const Expr& value, const Call& call, std::string_view message) {
  places_.push_back(call.place);
  return ir::call(Function::Ensure,
                  {value, stringTerm(message), ir::integer(std::ssize(places_) - 1)});
}

}  // namespace trivium::frontend::datalog

#include "codegen/llvm/scalars/numbers.h"

namespace trivium::codegen {
namespace {

Val<bool> areIntegers(const Boxed& left, const Boxed& right) {
  return left.kind() == Kind::Integer && right.kind() == Kind::Integer;
}

/// Whether one is a double, and the other is one too or is promoted to one.
Val<bool> meetAsDoubles(const Boxed& left, const Boxed& right) {
  return left.isBetween(Kind::Integer, Kind::Double) &&
         right.isBetween(Kind::Integer, Kind::Double) && !areIntegers(left, right);
}

Val<double> asDouble(const Boxed& number) {
  return number.payload.bitsAs<double>().ifElse(number.kind() == Kind::Double,
                                                number.payload.as<double>());
}

Relation relationOf(Function function) {
  if (function == Function::Equal || function == Function::TotalEqual) return Relation::Equal;
  return function == Function::Less || function == Function::TotalLess ? Relation::Less
                                                                       : Relation::LessOrEqual;
}

Arithmetic arithmeticOf(Function function) {
  switch (function) {
    case Function::Add: return Arithmetic::Add;
    case Function::Subtract: return Arithmetic::Subtract;
    case Function::Multiply: return Arithmetic::Multiply;
    default: return Arithmetic::Divide;
  }
}

}  // namespace

void tryComparing(Builder& b, Function function, const Boxed& left, const Boxed& right, Label yes,
                  Label no) {
  const Relation relation = relationOf(function);
  if (relation == Relation::Equal) {
    // An IRI or a blank node equals itself only.
    b.when(left.isBetween(Kind::Iri, Kind::Blank) && left.term() != TermId::Unbound &&
               right.term() != TermId::Unbound,
           [&] { b.branch(left.term() == right.term(), yes, no); });
  }
  b.when(
      areIntegers(left, right),
      [&] { b.branch(left.payload.compare(relation, right.payload), yes, no); }, Odds::Likely);
  if (function >= Function::TotalEqual) return;
  b.when(meetAsDoubles(left, right),
         [&] { b.branch(asDouble(left).compare(relation, asDouble(right)), yes, no); });
}

void tryCalculating(Builder& b, Function function, const Boxed& left, const Boxed& right,
                    const std::function<void(const Boxed&)>& deliver) {
  const Arithmetic operation = arithmeticOf(function);
  if (operation != Arithmetic::Divide) {
    b.when(areIntegers(left, right), [&] {
      const auto result = left.payload.calculateChecked(operation, right.payload);
      b.when(
          !result.second, [&] { deliver(Boxed::computed(b, Kind::Integer, result.first)); },
          Odds::Likely);
    });
  }
  b.when(
      meetAsDoubles(left, right),
      [&] {
        deliver(Boxed::computed(
            b, Kind::Double,
            asDouble(left).calculate(operation, asDouble(right)).bitsAs<int64_t>()));
      },
      Odds::Likely);
}

}  // namespace trivium::codegen

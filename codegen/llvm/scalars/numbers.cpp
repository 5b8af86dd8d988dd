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

bool mayMeetAs(Family family, const Expected& left, const Expected& right) {
  if (family != Family::Decimals && family != Family::Doubles)
    return (left.families & right.families).has(family);
  const auto isPromotable = [&](Families families) {
    return families.has(family) || families.has(Family::Integers);
  };
  return (left.families | right.families).has(family) && isPromotable(left.families) &&
         isPromotable(right.families);
}

/// Whether one is a decimal, and the other is one too or an integer.
Val<bool> meetAsDecimals(const Boxed& left, const Boxed& right) {
  const auto isExact = [](const Boxed& value) {
    return value.kind() == Kind::Decimal || value.kind() == Kind::Integer;
  };
  return isExact(left) && isExact(right) && !areIntegers(left, right);
}

/// Gives `use` the mantissas of two such numbers at one scale, and that scale.
void tryAligning(Context& c, const Boxed& left, const Boxed& right,
                 const std::function<void(Val<int64_t>, Val<int64_t>, Word)>& use) {
  Builder& b = c.b;
  const Local<int64_t> first = b.local("first", left.payload);
  const Local<int64_t> second = b.local("second", right.payload);
  const Local<uint32_t> scale = b.local("scale", left.detail());
  const Label aligned = b.label("aligned");
  const Label other = b.label("other");
  b.jumpIf(left.tag() == right.tag() && right.kind() == Kind::Decimal, aligned);
  scale.set(left.detail().max(right.detail()));
  b.jumpIf(!(meetAsDecimals(left, right) && *scale <= rt::kLargestPowerOfTen), other);
  for (const auto& [number, mantissa] : {std::pair(left, first), std::pair(right, second)}) {
    const auto [scaled, overflows] = number.payload.calculateChecked(
        Arithmetic::Multiply, c.fromFrame(&rt::Frame::powersOfTen)[*scale - number.detail()]);
    mantissa.set(scaled);
    b.jumpIf(overflows, other, Odds::Unlikely);
  }
  b.place(aligned);
  use(*first, *second, *scale);
  b.place(other);
}

Boxed decimalOf(Val<int64_t> mantissa, Word scale) {
  return {mantissa, scale.as<uint64_t>() << 8 | static_cast<uint64_t>(Kind::Decimal)};
}

Boxed withoutTrailingZeros(Builder& b, const Boxed& decimal) {
  // Times the inverse of 5 modulo 2^64, only a multiple of 5 gives a number that is so small.
  constexpr auto kInverseOfFive = static_cast<int64_t>(0xCCCC'CCCC'CCCC'CCCD);
  constexpr int64_t kLargestFifth = INT64_MAX / 5;
  const Local<int64_t> mantissa = b.local("mantissa", decimal.payload);
  const Local<uint32_t> scale = b.local("scale", decimal.detail());
  b.loop("zeros", [&](Label done) {
    const Val<int64_t> fifth = *mantissa * kInverseOfFive;
    b.jumpIf(*scale == 0 || (fifth & 1) != 0 || fifth > kLargestFifth || fifth < -kLargestFifth,
             done, Odds::Likely);
    mantissa.set(fifth >> 1 | (fifth & INT64_MIN));
    scale.set(*scale - 1);
  });
  return decimalOf(*mantissa, *scale);
}

void tryCalculatingDecimals(Context& c, Function function, const Boxed& left, const Boxed& right,
                            const DeliverValue& deliver) {
  const auto calculate = [&](Val<int64_t> first, Val<int64_t> second, Word scale) {
    const auto result = first.calculateChecked(arithmeticOf(function), second);
    c.b.when(!result.second, [&] { deliver(decimalOf(result.first, scale)); }, Odds::Likely);
  };
  if (function == Function::Add || function == Function::Subtract)
    return tryAligning(c, left, right, calculate);
  if (function != Function::Multiply) return;
  const Word scale = left.detail() + right.detail();
  c.b.when(meetAsDecimals(left, right) && scale <= rt::kLargestPowerOfTen,
           [&] { calculate(left.payload, right.payload, scale); });
}

Val<bool> haveIds(const Boxed& left, const Boxed& right) {
  return left.term() != TermId::Unbound && right.term() != TermId::Unbound;
}

void tryComparingStrings(Builder& b, Relation relation, const Boxed& left, const Boxed& right,
                         Label yes, Label no) {
  if (relation == Relation::Equal) {
    b.when(left.isBetween(Kind::String, Kind::LangString) &&
               right.isBetween(Kind::String, Kind::LangString) && haveIds(left, right),
           [&] { b.branch(left.term() == right.term(), yes, no); });
    return;
  }
  // Their payloads are their starts.
  b.when(left.kind() == Kind::String && right.kind() == Kind::String && haveIds(left, right) &&
             left.payload != right.payload,
         [&] { b.branch(left.payload.as<uint64_t>() < right.payload.as<uint64_t>(), yes, no); });
}

}  // namespace

void tryOrderingExactly(Context& c, const Expected& left, const Expected& right, bool withTimes,
                        const std::function<void(Val<int64_t>, Val<int64_t>)>& use) {
  const Boxed& first = left.value;
  const Boxed& second = right.value;
  const Body usePayloads = [&] { use(first.payload, second.payload); };
  if (mayMeetAs(Family::Integers, left, right))
    c.b.when(areIntegers(first, second), usePayloads, Odds::Likely);
  if (mayMeetAs(Family::Moments, left, right)) {
    // With equal tags, both have a time zone or neither.
    c.b.when(first.tag() == second.tag() && (first.detail() & rt::kHasInstant) != 0 &&
                 first.isBetween(Kind::DateTime, withTimes ? Kind::Time : Kind::Date),
             usePayloads, Odds::Likely);
  }
  if (mayMeetAs(Family::Decimals, left, right))
    tryAligning(c, first, second, [&](auto one, auto other, Word /*scale*/) { use(one, other); });
}

void tryComparing(Context& c, Function function, const Expected& left, const Expected& right,
                  Label yes, Label no) {
  Builder& b = c.b;
  const Boxed& first = left.value;
  const Boxed& second = right.value;
  const Relation relation = relationOf(function);
  const bool isTotal = function >= Function::TotalEqual;
  if (relation == Relation::Equal && (left.families | right.families).has(Family::Nodes)) {
    // An IRI or a blank node equals itself only.
    b.when((first.isBetween(Kind::Iri, Kind::Blank) || second.isBetween(Kind::Iri, Kind::Blank)) &&
               haveIds(first, second),
           [&] { b.branch(first.term() == second.term(), yes, no); });
  }
  tryOrderingExactly(c, left, right, !isTotal, [&](Val<int64_t> one, Val<int64_t> other) {
    b.branch(one.compare(relation, other), yes, no);
  });
  if (!isTotal && mayMeetAs(Family::Doubles, left, right)) {
    b.when(meetAsDoubles(first, second),
           [&] { b.branch(asDouble(first).compare(relation, asDouble(second)), yes, no); });
  }
  if (mayMeetAs(Family::Strings, left, right))
    tryComparingStrings(b, relation, first, second, yes, no);
}

void tryCalculating(Context& c, Function function, const Expected& left, const Expected& right,
                    bool isCanonical, const DeliverValue& deliver) {
  Builder& b = c.b;
  const Boxed& first = left.value;
  const Boxed& second = right.value;
  const Arithmetic operation = arithmeticOf(unrounded(function));
  if (operation != Arithmetic::Divide && mayMeetAs(Family::Integers, left, right)) {
    b.when(areIntegers(first, second), [&] {
      const auto result = first.payload.calculateChecked(operation, second.payload);
      b.when(
          !result.second, [&] { deliver(Boxed::computed(b, Kind::Integer, result.first)); },
          Odds::Likely);
    });
  }
  if (mayMeetAs(Family::Doubles, left, right)) {
    b.when(
        meetAsDoubles(first, second),
        [&] {
          deliver(Boxed::computed(
              b, Kind::Double,
              asDouble(first).calculate(operation, asDouble(second)).bitsAs<int64_t>()));
        },
        Odds::Likely);
  }
  if (!mayMeetAs(Family::Decimals, left, right)) return;
  tryCalculatingDecimals(c, function, first, second, [&](const Boxed& decimal) {
    deliver(isCanonical ? withoutTrailingZeros(b, decimal) : decimal);
  });
}

}  // namespace trivium::codegen

#include "runtime/values/numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "runtime/values/wide_decimal.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// A 64-bit mantissa times ten to this power still fits Int128, with room for a sum.
constexpr int kMaxShift = 18;

constexpr auto kPowersOfTen = [] {
  std::array<Int128, 39> powers = {1};
  for (size_t at = 1; at < powers.size(); ++at) powers[at] = 10 * powers[at - 1];
  return powers;
}();

bool isSmallExact(Value value) {
  return value.tag.kind == Kind::Integer || value.tag.kind == Kind::Decimal;
}
int scaleOf(Value value) { return value.tag.detail; }
Int128 magnitude(Int128 number) { return number < 0 ? -number : number; }
int countDigits(Int128 positive) {
  const auto high = static_cast<uint64_t>(positive >> 64);
  const int bits =
      high != 0 ? 64 + std::bit_width(high) : std::bit_width(static_cast<uint64_t>(positive));
  // 1233 / 4096 is just under the logarithm of two.
  const int fewest = bits * 1233 >> 12;
  return fewest + (positive >= kPowersOfTen[fewest] ? 1 : 0);
}
/// Dividing 128 bits is slow. The divisor must be positive.
Int128 quotientOf(Int128 dividend, Int128 divisor) {
  const auto narrow = static_cast<int64_t>(dividend), by = static_cast<int64_t>(divisor);
  return narrow == dividend && by == divisor ? narrow / by : dividend / divisor;
}
Numeral numeralOf(Workspace& space, Value exact) { return *splitNumeral(space.content(exact)); }

/// Of two numbers of which at least one is floating.
Kind promotedKind(Value a, Value b) {
  return a.tag.kind == Kind::Double || b.tag.kind == Kind::Double ? Kind::Double : Kind::Float;
}

/// Two mantissas at one scale.
struct Aligned {
  Int128 left, right;
  int scale;
};

std::optional<Aligned> align(Value a, Value b) {
  if (!isSmallExact(a) || !isSmallExact(b) || std::abs(scaleOf(a) - scaleOf(b)) > kMaxShift) {
    return std::nullopt;
  }
  const int scale = std::max(scaleOf(a), scaleOf(b));
  return Aligned{a.payload * kPowersOfTen[scale - scaleOf(a)],
                 b.payload * kPowersOfTen[scale - scaleOf(b)], scale};
}

std::optional<Value> smallValue(Int128 mantissa, int scale, bool integer) {
  if (!integer) return decimalValue(mantissa, scale);
  const auto narrow = static_cast<int64_t>(mantissa);
  return narrow == mantissa ? std::optional(integerValue(narrow)) : std::nullopt;
}

bool hasFiniteExpansion(uint64_t dividend, uint64_t divisor) {
  divisor >>= std::countr_zero(divisor);
  while (divisor % 5 == 0) divisor /= 5;
  return dividend % divisor == 0;
}

/// For a small divisor whose only factors are twos and fives, as those of most units are.
std::optional<Value> divideEvenly(Value a, Value b) {
  constexpr int kPlaces = 6;
  constexpr auto kScale = static_cast<int32_t>(kPowersOfTen[kPlaces]);
  if (b.payload <= 0 || b.payload > kScale || scaleOf(b) > kPlaces) return std::nullopt;
  const auto divisor = static_cast<int32_t>(b.payload);
  if (kScale % divisor != 0) return std::nullopt;
  return decimalValue(Int128{a.payload} * (kScale / divisor), kPlaces + scaleOf(a) - scaleOf(b));
}

std::optional<Value> divideSmall(Value a, Value b) {
  if (b.payload == 0) return kError;
  if (a.payload == 0) return decimalValue(0, 0);
  if (const auto quotient = divideEvenly(a, b)) return quotient;
  const Int128 dividend = magnitude(a.payload);
  const Int128 divisor = magnitude(b.payload);
  int shift = kQuotientDigits - 1 + countDigits(divisor) - countDigits(dividend);
  if (shift < 0) return std::nullopt;
  if (dividend * kPowersOfTen[shift] < divisor * kPowersOfTen[kQuotientDigits - 1]) ++shift;
  const int scale = shift + scaleOf(a) - scaleOf(b);
  if (scale < 0) return std::nullopt;

  Int128 quotient = quotientOf(dividend * kPowersOfTen[shift], divisor);
  const Int128 remainder = dividend * kPowersOfTen[shift] - quotient * divisor;
  if (remainder != 0 && hasFiniteExpansion(dividend, divisor)) return std::nullopt;
  if (2 * remainder > divisor) ++quotient;  // An endless expansion is never exactly half way.
  return decimalValue((a.payload < 0) == (b.payload < 0) ? quotient : -quotient, scale);
}

/// dividend / divisor / 10^scale, where neither has more than 127 bits.
std::optional<Value> roundedQuotient(Int128 dividend, Int128 divisor, int scale) {
  if (divisor == 0) return kError;
  const bool isNegative = (dividend < 0) != (divisor < 0);
  dividend = magnitude(dividend);
  divisor = magnitude(divisor);
  const Int128 whole = dividend / divisor;
  if (whole == 0 && scale < 0) return std::nullopt;
  const int places = std::max(0, kRoundedDigits - std::max(0, countDigits(whole) - scale));
  Int128& shifted = places > scale ? dividend : divisor;
  const int shift = std::abs(places - scale);
  if (countDigits(shifted) + shift >= std::ssize(kPowersOfTen) - 1) return std::nullopt;
  shifted *= kPowersOfTen[shift];

  Int128 quotient = dividend / divisor;
  const Int128 remainder = dividend - quotient * divisor;
  if (2 * remainder + (quotient & 1) > divisor) ++quotient;
  return decimalValue(isNegative ? -quotient : quotient, places);
}

/// The quick way to what calculateWide gives. Nothing if 64 bits are too few.
std::optional<Value> calculateSmall(Function function, Value a, Value b, bool integer) {
  if (!isSmallExact(a) || !isSmallExact(b)) return std::nullopt;
  if (function == Function::Divide) return divideSmall(a, b);
  if (function == Function::RoundedDivide)
    return roundedQuotient(a.payload, b.payload, scaleOf(a) - scaleOf(b));
  if (function == Function::RoundedMultiply && !integer)
    return roundedQuotient(Int128{a.payload} * b.payload, 1, scaleOf(a) + scaleOf(b));
  if (unrounded(function) == Function::Multiply) {
    return smallValue(Int128{a.payload} * b.payload, scaleOf(a) + scaleOf(b), integer);
  }
  const auto pair = align(a, b);
  if (!pair) return std::nullopt;
  return smallValue(pair->left + (function == Function::Add ? pair->right : -pair->right),
                    pair->scale, integer);
}

std::optional<Value> calculateSmall(Function function, Value operand) {
  if (!isSmallExact(operand) || scaleOf(operand) > kMaxShift) return std::nullopt;
  const bool integer = operand.tag.kind == Kind::Integer;
  const Int128 mantissa = operand.payload;
  const int scale = scaleOf(operand);
  const Int128 one = kPowersOfTen[scale];
  const auto floor = [&](Int128 scaled) {
    return quotientOf(scaled < 0 ? scaled - one + 1 : scaled, one);
  };
  switch (function) {
    case Function::Negate: return smallValue(-mantissa, scale, integer);
    case Function::Abs: return smallValue(magnitude(mantissa), scale, integer);
    case Function::Floor: return smallValue(floor(mantissa), 0, integer);
    case Function::Ceil: return smallValue(-floor(-mantissa), 0, integer);
    case Function::Round: return smallValue(floor(mantissa + one / 2), 0, integer);
    default: return smallValue(mantissa, scale, integer);
  }
}

double calculateFloating(Function function, double a, double b) {
  switch (function) {
    case Function::Add: return a + b;
    case Function::Subtract: return a - b;
    case Function::Multiply: return a * b;
    default: return a / b;
  }
}

double calculateFloating(Function function, double operand) {
  switch (function) {
    case Function::Negate: return -operand;
    case Function::Abs: return std::fabs(operand);
    case Function::Floor: return std::floor(operand);
    case Function::Ceil: return std::ceil(operand);
    case Function::Round: return roundHalfUp(operand);
    default: return operand;
  }
}

Value makeExact(Workspace& space, std::string_view text, bool integer) {
  const Numeral numeral = *splitNumeral(text);
  return integer ? makeInteger(space, numeral) : makeDecimal(space, numeral);
}

std::strong_ordering compareNumerals(const Numeral& a, const Numeral& b) {
  if (a.negative != b.negative) return b.negative <=> a.negative;
  const auto key = [](const Numeral& n) { return std::tuple(n.whole.size(), n.whole, n.fraction); };
  return a.negative ? key(b) <=> key(a) : key(a) <=> key(b);
}

std::strong_ordering compareExact(Workspace& space, Value a, Value b) {
  if (const auto pair = align(a, b)) return pair->left <=> pair->right;
  return compareNumerals(numeralOf(space, a), numeralOf(space, b));
}

/// Whether a double holds this integer and all nearer to zero.
bool fitsDouble(int64_t integer) { return magnitude(integer) <= Int128{1} << 53; }

std::weak_ordering orderMixed(Workspace& space, double floating, Value exact) {
  if (std::isnan(floating)) return std::weak_ordering::greater;
  const double rounded = std::isinf(floating) ? 0 : toFloating(space, exact);
  if (floating < rounded) return std::weak_ordering::less;
  if (floating > rounded) return std::weak_ordering::greater;
  if (isSmallExact(exact) && scaleOf(exact) == 0 && fitsDouble(exact.payload)) {
    return std::weak_ordering::equivalent;
  }
  // A double has as many decimal places as binary ones.
  std::array<char, 1500> text;
  const int places = floating == 0 ? 0 : std::max(0, 53 - std::ilogb(floating));
  const char* end =
      std::to_chars(text.begin(), text.end(), floating, std::chars_format::fixed, places).ptr;
  return compareNumerals(*splitNumeral({text.data(), end}), numeralOf(space, exact));
}

}  // namespace

Value calculate(Workspace& space, Function function, Value a, Value b) {
  if (isFloating(a.tag.kind) || isFloating(b.tag.kind)) {
    const Kind kind = promotedKind(a, b);
    return floatingValue(calculateFloating(unrounded(function), toFloating(space, a, kind),
                                           toFloating(space, b, kind)),
                         kind);
  }
  const bool integer =
      isInteger(a.tag.kind) && isInteger(b.tag.kind) && unrounded(function) != Function::Divide;
  if (const auto small = calculateSmall(function, a, b, integer)) return *small;
  const auto wide = calculateWide(function, numeralOf(space, a), numeralOf(space, b));
  return wide ? makeExact(space, *wide, integer) : kError;
}

Value calculate(Workspace& space, Function function, Value operand) {
  const Kind kind = operand.tag.kind;
  if (isFloating(kind)) {
    return floatingValue(calculateFloating(function, toFloating(space, operand)), kind);
  }
  if (const auto small = calculateSmall(function, operand)) return *small;
  return makeExact(space, calculateWide(function, numeralOf(space, operand)), isInteger(kind));
}

std::partial_ordering compareNumbers(Workspace& space, Value a, Value b) {
  if (!isFloating(a.tag.kind) && !isFloating(b.tag.kind)) return compareExact(space, a, b);
  const Kind kind = promotedKind(a, b);
  return toFloating(space, a, kind) <=> toFloating(space, b, kind);
}

std::weak_ordering orderNumbers(Workspace& space, Value a, Value b) {
  if (!isFloating(a.tag.kind) && !isFloating(b.tag.kind)) return compareExact(space, a, b);
  if (!isFloating(b.tag.kind)) return orderMixed(space, toFloating(space, a), b);
  if (!isFloating(a.tag.kind)) return 0 <=> orderMixed(space, toFloating(space, b), a);
  const double left = toFloating(space, a);
  const double right = toFloating(space, b);
  if (left < right) return std::weak_ordering::less;
  if (left > right) return std::weak_ordering::greater;
  return std::isnan(left) <=> std::isnan(right);
}

double toFloating(Workspace& space, Value number, Kind kind) {
  double nearest = 0;
  if (isFloating(number.tag.kind)) {
    nearest = std::bit_cast<double>(number.payload);
  } else if (isSmallExact(number) && fitsDouble(number.payload) && scaleOf(number) <= kMaxShift) {
    // Both operands are exact, so the quotient is correctly rounded.
    nearest = static_cast<double>(number.payload) /
              static_cast<double>(static_cast<int64_t>(kPowersOfTen[scaleOf(number)]));
  } else {
    nearest = std::bit_cast<double>(parseFloating(space.content(number), kind)->payload);
  }
  return kind == Kind::Float ? static_cast<float>(nearest) : nearest;
}

std::string plainNumeral(Value floating) {
  std::array<char, 400> text;
  const auto write = [&](auto number) {
    return std::to_chars(text.begin(), text.end(), number, std::chars_format::fixed).ptr;
  };
  const auto number = std::bit_cast<double>(floating.payload);
  return {text.data(),
          floating.tag.kind == Kind::Float ? write(static_cast<float>(number)) : write(number)};
}

Value makeInteger(Workspace& space, const Numeral& numeral) {
  if (numeral.whole.empty()) return integerValue(0);
  return space.typed(fmt::format("{}{}", numeral.negative ? "-" : "", numeral.whole),
                     xsd::kInteger);
}

Value makeDecimal(Workspace& space, const Numeral& numeral) {
  const auto orZero = [](std::string_view digits) { return digits.empty() ? "0" : digits; };
  return space.typed(fmt::format("{}{}.{}", numeral.negative ? "-" : "", orZero(numeral.whole),
                                 orZero(numeral.fraction)),
                     xsd::kDecimal);
}

bool isInRange(Workspace& space, Value integer, const IntegerRange& range) {
  Int128 number = integer.payload;
  if (integer.tag.kind == Kind::WideInteger) {
    // No finite bound has this many digits, so further ones cannot change the answer.
    constexpr size_t kDecisiveDigits = 30;
    const Numeral numeral = numeralOf(space, integer);
    number = 0;
    for (const char digit : numeral.whole.substr(0, kDecisiveDigits)) {
      number = 10 * number + (numeral.negative ? '0' - digit : digit - '0');
    }
  }
  return number >= range.least && number <= range.greatest;
}

double roundHalfUp(double number) {
  const double below = std::floor(number);
  return std::copysign(number - below >= 0.5 ? below + 1 : below, number);
}

}  // namespace trivium::rt

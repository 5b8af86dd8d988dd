#include "runtime/values/wide_decimal.h"

#include <boost/multiprecision/cpp_int.hpp>

#include <algorithm>

namespace trivium::rt {
namespace {

namespace mp = boost::multiprecision;
using BigInt = mp::number<mp::cpp_int_backend<>, mp::et_off>;

/// mantissa / 10^scale
struct Decimal {
  BigInt mantissa;
  int scale = 0;
};

BigInt powerOfTen(int exponent) { return pow(BigInt(10), static_cast<unsigned>(exponent)); }
int countDigits(const BigInt& number) { return static_cast<int>(abs(number).str().size()); }

Decimal read(const Numeral& numeral) {
  std::string digits = std::string(numeral.whole).append(numeral.fraction);
  digits.erase(0, digits.find_first_not_of('0'));  // A leading zero would mean octal.
  const BigInt magnitude = digits.empty() ? BigInt(0) : BigInt(digits);
  return {numeral.negative ? -magnitude : magnitude, static_cast<int>(numeral.fraction.size())};
}

std::string format(const Decimal& number) {
  std::string text = abs(number.mantissa).str();
  if (const auto scale = static_cast<size_t>(number.scale); scale > 0) {
    if (text.size() <= scale) text.insert(0, scale + 1 - text.size(), '0');
    text.insert(text.size() - scale, ".");
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
  }
  return number.mantissa < 0 ? "-" + text : text;
}

BigInt divideRounding(const BigInt& dividend, const BigInt& divisor) {
  BigInt quotient;
  BigInt remainder;
  divide_qr(abs(dividend), abs(divisor), quotient, remainder);
  const int excess = (2 * remainder).compare(abs(divisor));
  if (excess > 0 || (excess == 0 && bit_test(quotient, 0))) ++quotient;
  return dividend.sign() == divisor.sign() ? quotient : -quotient;
}

BigInt divideDownward(const BigInt& dividend, const BigInt& positiveDivisor) {
  return (dividend < 0 ? dividend - positiveDivisor + 1 : dividend) / positiveDivisor;
}

Decimal add(const Decimal& a, const Decimal& b) {
  const int scale = std::max(a.scale, b.scale);
  return {a.mantissa * powerOfTen(scale - a.scale) + b.mantissa * powerOfTen(scale - b.scale),
          scale};
}

Decimal multiply(const Decimal& a, const Decimal& b) {
  const BigInt product = a.mantissa * b.mantissa;
  const int scale = a.scale + b.scale;
  const int excess = std::max(countDigits(product) - kProductDigits, scale - kMaxPlaces);
  const int dropped = std::clamp(excess, 0, scale);
  return {divideRounding(product, powerOfTen(dropped)), scale - dropped};
}

bool hasFiniteExpansion(const BigInt& dividend, BigInt divisor) {
  while (divisor % 2 == 0) divisor /= 2;
  while (divisor % 5 == 0) divisor /= 5;
  return dividend % divisor == 0;
}

Decimal divide(const Decimal& a, const Decimal& b) {
  const BigInt dividend = a.mantissa * powerOfTen(b.scale);
  const BigInt divisor = b.mantissa * powerOfTen(a.scale);
  // The quotient's first digit stands this many places before the point.
  int places = countDigits(dividend) - countDigits(divisor);
  if (abs(dividend) * powerOfTen(std::max(-places, 0)) >=
      abs(divisor) * powerOfTen(std::max(places, 0))) {
    ++places;
  }
  const int digits = hasFiniteExpansion(a.mantissa, b.mantissa) ? kProductDigits : kQuotientDigits;
  const int scale = std::clamp(digits - places, 0, kMaxPlaces);
  return {divideRounding(dividend * powerOfTen(scale), divisor), scale};
}

Decimal roundedQuotient(const BigInt& dividend, const BigInt& divisor) {
  const BigInt whole = dividend / divisor;
  const int scale = std::max(0, kRoundedDigits - (whole == 0 ? 0 : countDigits(whole)));
  return {divideRounding(dividend * powerOfTen(scale), divisor), scale};
}

std::optional<std::string> formatIfInRange(const Decimal& number) {
  std::string text = format(number);
  if (splitNumeral(text)->whole.size() > kMaxPlaces) return std::nullopt;
  return text;
}

}  // namespace

std::optional<std::string> calculateWide(Function function, const Numeral& a, const Numeral& b) {
  const Decimal left = read(a);
  const Decimal right = read(b);
  switch (function) {
    case Function::Add: return formatIfInRange(add(left, right));
    case Function::Subtract: return formatIfInRange(add(left, {-right.mantissa, right.scale}));
    case Function::Multiply: return formatIfInRange(multiply(left, right));
    case Function::RoundedMultiply:
      return formatIfInRange(
          roundedQuotient(left.mantissa * right.mantissa, powerOfTen(left.scale + right.scale)));
    case Function::RoundedDivide:
      if (right.mantissa == 0) return std::nullopt;
      return formatIfInRange(roundedQuotient(left.mantissa * powerOfTen(right.scale),
                                             right.mantissa * powerOfTen(left.scale)));
    default: return right.mantissa == 0 ? std::nullopt : formatIfInRange(divide(left, right));
  }
}

std::string calculateWide(Function function, const Numeral& operand) {
  const auto [mantissa, scale] = read(operand);
  const BigInt one = powerOfTen(scale);
  switch (function) {
    case Function::Negate: return format({-mantissa, scale});
    case Function::Abs: return format({abs(mantissa), scale});
    case Function::Floor: return format({divideDownward(mantissa, one)});
    case Function::Ceil: return format({-divideDownward(-mantissa, one)});
    case Function::Round: return format({divideDownward(mantissa + one / 2, one)});
    default: return format({mantissa, scale});
  }
}

}  // namespace trivium::rt

#include "runtime/terms/numeral.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

constexpr int kMaxScale = std::numeric_limits<decltype(Tag::detail)>::max();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

bool allDigits(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

/// Removes a sign, and tells whether it was a minus.
bool takeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

/// All digits as one integer, if that fits 64 bits.
std::optional<int64_t> mantissaOf(const Numeral& numeral) {
  int64_t mantissa = 0;
  for (const std::string_view digits : {numeral.whole, numeral.fraction}) {
    for (const char digit : digits) {
      if (__builtin_mul_overflow(mantissa, 10, &mantissa) ||
          __builtin_add_overflow(mantissa, numeral.negative ? '0' - digit : digit - '0',
                                 &mantissa)) {
        return std::nullopt;
      }
    }
  }
  return mantissa;
}

/// Whether a number that is out of a floating type's range is too large, and not too small.
bool overflows(const Numeral& numeral, std::string_view exponent, bool negativeExponent) {
  double power = 0;
  for (const char digit : exponent) power = 10 * power + (digit - '0');
  const double firstDigit = numeral.whole.empty()
                                ? -static_cast<double>(numeral.fraction.find_first_not_of('0'))
                                : static_cast<double>(numeral.whole.size());
  return firstDigit + (negativeExponent ? -power : power) > 0;
}

template <class Floating>
std::optional<double> readFloating(std::string_view text) {
  Floating number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc()) return {};
  return number;
}

template <class Number, class... Options>
void appendNumber(std::string& out, Number number, Options... options) {
  std::array<char, 32> text;
  out.append(text.data(), std::to_chars(text.begin(), text.end(), number, options...).ptr);
}

void appendDecimal(std::string& out, int64_t mantissa, size_t scale) {
  const size_t firstDigit = out.size() + (mantissa < 0 ? 1 : 0);
  appendNumber(out, mantissa);
  const size_t digits = out.size() - firstDigit;
  if (digits <= scale) out.insert(firstDigit, scale + 1 - digits, '0');
  out.insert(out.size() - scale, scale == 0 ? ".0" : ".");
}

void appendFloating(std::string& out, double number, Kind kind) {
  if (!std::isfinite(number)) {
    out += std::isnan(number) ? "NaN" : number < 0 ? "-INF" : "INF";
    return;
  }
  const size_t start = out.size();
  if (kind == Kind::Float) {
    appendNumber(out, static_cast<float>(number), std::chars_format::scientific);
  } else {
    appendNumber(out, number, std::chars_format::scientific);
  }
  const size_t mark = out.rfind('e');
  int exponent = 0;
  std::from_chars(out.data() + mark + (out[mark + 1] == '+' ? 2 : 1), out.data() + out.size(),
                  exponent);
  out.resize(mark);
  out += out.find('.', start) == std::string::npos ? ".0E" : "E";
  appendNumber(out, exponent);
}

template <class Integer>
constexpr IntegerRange kRangeOf = {std::numeric_limits<Integer>::min(),
                                   std::numeric_limits<Integer>::max()};

}  // namespace

std::optional<Value> decimalValue(Int128 mantissa, int scale) {
  while (mantissa != static_cast<int64_t>(mantissa)) {
    if (scale == 0 || mantissa % 10 != 0) return std::nullopt;
    mantissa /= 10;
    --scale;
  }
  auto narrow = static_cast<int64_t>(mantissa);
  // A quotient that comes out even has many zeros.
  for (; scale >= 8 && narrow % 100'000'000 == 0; scale -= 8) narrow /= 100'000'000;
  for (; scale >= 3 && narrow % 1000 == 0; scale -= 3) narrow /= 1000;
  for (; scale > 0 && narrow % 10 == 0; --scale) narrow /= 10;
  if (scale > kMaxScale) return std::nullopt;
  return Value{.payload = narrow, .tag = {Kind::Decimal, static_cast<uint8_t>(scale)}};
}

std::optional<Numeral> splitNumeral(std::string_view lexical) {
  const bool negative = takeSign(lexical);
  const size_t point = lexical.find('.');
  std::string_view whole = lexical.substr(0, point);
  std::string_view fraction = point == std::string_view::npos ? "" : lexical.substr(point + 1);
  if ((whole.empty() && fraction.empty()) || !allDigits(whole) || !allDigits(fraction)) return {};
  while (whole.starts_with('0')) whole.remove_prefix(1);
  while (fraction.ends_with('0')) fraction.remove_suffix(1);
  return Numeral{negative && !(whole.empty() && fraction.empty()), whole, fraction};
}

std::optional<Value> parseInteger(std::string_view lexical) {
  if (lexical.find('.') != std::string_view::npos) return std::nullopt;
  auto value = parseDecimal(lexical);
  if (value) value->tag.kind = value->tag.kind == Kind::Decimal ? Kind::Integer : Kind::WideInteger;
  return value;
}

std::optional<Value> parseDecimal(std::string_view lexical) {
  const auto numeral = splitNumeral(lexical);
  if (!numeral || lexical.size() > kMaxNumeralLength) return std::nullopt;
  constexpr Value kWide = {.tag = {Kind::WideDecimal}};
  const auto mantissa = mantissaOf(*numeral);
  if (!mantissa) return kWide;
  return decimalValue(*mantissa, static_cast<int>(numeral->fraction.size())).value_or(kWide);
}

std::optional<Value> parseFloating(std::string_view lexical, Kind kind) {
  if (lexical == "NaN") return floatingValue(std::numeric_limits<double>::quiet_NaN(), kind);
  const double sign = takeSign(lexical) ? -1 : 1;
  if (lexical == "INF") return floatingValue(sign * kInfinity, kind);
  if (lexical.starts_with('-') || lexical.starts_with('+')) return std::nullopt;

  const size_t mark = lexical.find_first_of("eE");
  const auto numeral = splitNumeral(lexical.substr(0, mark));
  std::string_view exponent = mark == std::string_view::npos ? "0" : lexical.substr(mark + 1);
  const bool negativeExponent = takeSign(exponent);
  if (!numeral || exponent.empty() || !allDigits(exponent)) return std::nullopt;

  auto number = kind == Kind::Float ? readFloating<float>(lexical) : readFloating<double>(lexical);
  if (!number) number = overflows(*numeral, exponent, negativeExponent) ? kInfinity : 0;
  return floatingValue(sign * *number, kind);
}

void appendLexical(std::string& out, Value value) {
  switch (value.tag.kind) {
    case Kind::Boolean: out += value.payload != 0 ? "true" : "false"; break;
    case Kind::Integer: appendNumber(out, value.payload); break;
    case Kind::Decimal: appendDecimal(out, value.payload, value.tag.detail); break;
    default: appendFloating(out, std::bit_cast<double>(value.payload), value.tag.kind);
  }
}

void appendUnboxed(std::string& out, Value value) {
  out += '"';
  appendLexical(out, value);
  out += "\"^^<";
  out += datatypeOf(value.tag.kind);
  out += '>';
}

std::string_view datatypeOf(Kind kind) {
  if (isInteger(kind)) return xsd::kInteger;
  if (isFloating(kind)) return kind == Kind::Float ? xsd::kFloat : xsd::kDouble;
  return kind == Kind::Boolean ? xsd::kBoolean : xsd::kDecimal;
}

std::optional<IntegerRange> integerRange(std::string_view type) {
  constexpr auto kGreatest = static_cast<Int128>(~static_cast<unsigned __int128>(0) >> 1);
  constexpr Int128 kLeast = -kGreatest - 1;
  static constexpr std::array<std::pair<std::string_view, IntegerRange>, 13> kRanges = {{
      {"integer", {kLeast, kGreatest}},
      {"long", kRangeOf<int64_t>},
      {"int", kRangeOf<int32_t>},
      {"short", kRangeOf<int16_t>},
      {"byte", kRangeOf<int8_t>},
      {"unsignedLong", kRangeOf<uint64_t>},
      {"unsignedInt", kRangeOf<uint32_t>},
      {"unsignedShort", kRangeOf<uint16_t>},
      {"unsignedByte", kRangeOf<uint8_t>},
      {"positiveInteger", {1, kGreatest}},
      {"nonNegativeInteger", {0, kGreatest}},
      {"negativeInteger", {kLeast, -1}},
      {"nonPositiveInteger", {kLeast, 0}},
  }};
  for (const auto& [name, range] : kRanges) {
    if (name == type) return range;
  }
  return std::nullopt;
}

}  // namespace trivium::rt

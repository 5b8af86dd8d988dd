#pragma once

// Numbers and booleans as values, and their lexical forms in XML Schema.

#include <bit>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/terms/value.h"

namespace trivium::rt {

using Int128 = __int128;

/// A longer integer or decimal is not read as a number, as that takes quadratic time.
inline constexpr size_t kMaxNumeralLength = 4096;

constexpr Value booleanValue(bool truth) { return {.payload = truth, .tag = {Kind::Boolean}}; }
constexpr Value integerValue(int64_t number) { return {.payload = number, .tag = {Kind::Integer}}; }
/// `kind` is Double, or Float, to which the number is rounded.
constexpr Value floatingValue(double number, Kind kind) {
  const double rounded = kind == Kind::Float ? static_cast<float>(number) : number;
  return {.payload = std::bit_cast<int64_t>(rounded), .tag = {kind}};
}
/// mantissa / 10^scale, if that fits Kind::Decimal.
std::optional<Value> decimalValue(Int128 mantissa, int scale);

constexpr bool isNumber(Kind kind) { return kind >= Kind::Integer && kind <= Kind::WideDecimal; }
constexpr bool isInteger(Kind kind) { return kind == Kind::Integer || kind == Kind::WideInteger; }
constexpr bool isFloating(Kind kind) { return kind == Kind::Double || kind == Kind::Float; }
/// Whether tag and payload hold the whole value, so that it needs neither an id nor a text.
constexpr bool isUnboxed(Kind kind) { return kind >= Kind::Boolean && kind <= Kind::Decimal; }
/// Whether it was computed, and is held as a text.
constexpr bool pointsToText(Value value) {
  return value.term == TermId::Unbound && value.tag.kind != Kind::Unbound &&
         !isUnboxed(value.tag.kind);
}

/// An integer or a decimal as written, less the zeros that do not count.
struct Numeral {
  bool negative = false;  ///< Never for zero.
  std::string_view whole;
  std::string_view fraction;
};
std::optional<Numeral> splitNumeral(std::string_view lexical);

/// Of a wide number these give the kind only.
std::optional<Value> parseInteger(std::string_view lexical);
std::optional<Value> parseDecimal(std::string_view lexical);
std::optional<Value> parseFloating(std::string_view lexical, Kind kind);

/// Appends the canonical lexical form of an unboxed value, such as `true`, `7`, `7.0` or `7.0E0`.
void appendLexical(std::string& out, Value value);
/// The same as a whole literal, with its datatype.
void appendUnboxed(std::string& out, Value value);
/// Of a number or a Boolean that was computed.
std::string_view datatypeOf(Kind kind);

/// The bounds of an integer datatype. Where it has none, they are those of Int128.
struct IntegerRange {
  Int128 least, greatest;
};
/// By the datatype's name in XML Schema. Nothing unless it is `integer` or one of its subtypes.
std::optional<IntegerRange> integerRange(std::string_view type);

}  // namespace trivium::rt

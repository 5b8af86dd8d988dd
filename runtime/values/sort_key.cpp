#include "runtime/values/sort_key.h"

#include <array>
#include <charconv>
#include <cmath>

#include "runtime/terms/numeral.h"
#include "runtime/values/calendar.h"
#include "runtime/values/comparison.h"

namespace trivium::rt {
namespace {

enum class Region : char { MinusInfinity, Negative, Zero, Positive, Infinity, NotANumber };

void appendNumber(std::string& key, Int128 number) {
  for (int shift = 120; shift >= 0; shift -= 8)
    key += static_cast<char>((number >> shift) ^ (shift == 120 ? 0x80 : 0));
}

void appendText(std::string& key, std::string_view text) {
  for (const char c : text) key.append(1, c).append(c == '\0' ? "\xFF" : "");
  key.append(2, '\0');
}

void appendNumeral(std::string& key, std::string_view lexical) {
  const Numeral numeral = *splitNumeral(lexical);
  const bool isZero = numeral.whole.empty() && numeral.fraction.empty();
  key += static_cast<char>(isZero             ? Region::Zero
                           : numeral.negative ? Region::Negative
                                              : Region::Positive);
  const size_t length = numeral.whole.size();
  std::string size = {static_cast<char>(length >> 8), static_cast<char>(length)};
  size.append(numeral.whole).append(numeral.fraction).append(1, '\0');
  for (const char byte : size) key += numeral.negative ? static_cast<char>(~byte) : byte;
}

void appendFloating(std::string& key, double number) {
  // Every double is a decimal with at most so many digits after the point.
  constexpr int kMostDecimals = 1074;
  if (!std::isfinite(number)) {
    key += static_cast<char>(std::isnan(number) ? Region::NotANumber
                             : number < 0       ? Region::MinusInfinity
                                                : Region::Infinity);
    return;
  }
  std::array<char, 1400> digits;
  appendNumeral(key, {digits.data(), std::to_chars(digits.begin(), digits.end(), number,
                                                   std::chars_format::fixed, kMostDecimals)
                                         .ptr});
}

}  // namespace

std::string sortKeyOf(Workspace& space, Value value) {
  const Kind kind = value.tag.kind;
  std::string key(1, static_cast<char>(rankOf(value) + 1));
  if (kind == Kind::Unbound || kind == Kind::Boolean) {
    key += static_cast<char>(value.payload);
  } else if (isFloating(kind)) {
    appendFloating(key, std::bit_cast<double>(value.payload));
  } else if (isNumber(kind)) {
    appendNumeral(key, space.content(value));
  } else if (kind == Kind::DateTime || kind == Kind::Date || kind == Kind::Time) {
    appendNumber(key, momentOf(space, value).instant());
  } else if (kind == Kind::Duration) {
    appendNumber(key, averageLengthOf(durationOf(space, value)));
  } else if (kind == Kind::Other) {
    appendText(key, space.view(value).datatype());
    const std::optional<Moment> start = startOfPartialDate(space, value);
    key += start ? '\0' : '\1';
    start ? appendNumber(key, start->instant()) : appendText(key, space.content(value));
  } else if (kind == Kind::Triple) {
    for (const TermView part : space.view(value).parts())
      key += sortKeyOf(space, space.termWith(part));
  } else {
    appendText(key, space.content(value));
    if (isLiteral(kind)) appendText(key, space.view(value).language());
    if (isLiteral(kind)) appendText(key, space.view(value).direction());
  }
  return key;
}

Value ranked(Workspace& space, std::span<const Value> arguments) {
  const Value value = arguments.front();
  if (value.tag.kind != Kind::Iri && !isLiteral(value.tag.kind)) return kError;
  std::string entry;
  for (size_t at = 1; at + 1 < arguments.size(); at += 2) {
    const uint8_t flip = arguments[at + 1].payload != 0 ? 0xFF : 0;
    for (const uint8_t byte : sortKeyOf(space, arguments[at]))
      entry.append({static_cast<char>('a' + ((byte ^ flip) >> 4)),
                    static_cast<char>('a' + ((byte ^ flip) & 15))});
  }
  return space.string(entry.append(" ").append(space.view(value).text()));
}

TermView valueOfRanked(std::string_view entry) {
  return TermView(entry.substr(entry.find(' ') + 1));
}

}  // namespace trivium::rt

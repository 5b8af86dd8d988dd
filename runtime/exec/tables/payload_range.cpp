#include "runtime/exec/tables/payload_range.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "runtime/terms/numeral.h"
#include "runtime/terms/temporal.h"
#include "runtime/values/strings.h"

namespace trivium::rt {
namespace {

using ScreenTest = resource::Screen::Test;

/// The keys that may equal an operand.
struct Keys {
  int64_t least, greatest;
};

std::optional<double> roughValueOf(Value number) {
  if (number.tag.kind == Kind::Integer || number.tag.kind == Kind::Decimal)
    return static_cast<double>(number.payload) / std::pow(10.0, number.tag.detail);
  const auto value = std::bit_cast<double>(number.payload);
  return number.tag.kind == Kind::Double && std::isfinite(value) ? std::optional(value)
                                                                 : std::nullopt;
}

int64_t orderedBitsOf(double number) {
  const auto bits = std::bit_cast<int64_t>(number);
  return bits < 0 ? bits ^ INT64_MAX : bits;
}

int64_t clampedInteger(double whole) {
  return whole >= 0x1p63 ? INT64_MAX : whole <= -0x1p63 ? INT64_MIN : static_cast<int64_t>(whole);
}

std::optional<Keys> keysOfNumber(Tag tag, Value operand) {
  // Far more than rounding can make of either side.
  constexpr double kRelativeSlack = 1e-12, kLeastSlack = 1e-280;
  const std::optional<double> number = roughValueOf(operand);
  if (!number) return std::nullopt;
  const double slack = std::abs(*number) * kRelativeSlack + kLeastSlack;
  if (tag.kind == Kind::Double)
    return Keys{orderedBitsOf(*number - slack), orderedBitsOf(*number + slack)};
  const double scale = std::pow(10.0, tag.detail);
  return Keys{clampedInteger(std::floor((*number - slack) * scale)),
              clampedInteger(std::ceil((*number + slack) * scale))};
}

/// Payloads of strings are ordered without a sign, and these keys with one.
std::optional<Keys> keysOfString(ScreenCondition condition) {
  const auto [test, operand] = condition;
  if (operand.tag.kind != Kind::String) return std::nullopt;
  const auto start = static_cast<uint64_t>(operand.payload);
  // The operand has at least the bytes down to its lowest bit.
  const uint64_t open = test == ScreenTest::StartsWith ? ~(start | (0 - start)) : 0;
  return Keys{operand.payload ^ INT64_MIN, static_cast<int64_t>(start | open) ^ INT64_MIN};
}

std::optional<Keys> keysFor(Tag tag, ScreenCondition condition) {
  const auto [test, operand] = condition;
  if (test == ScreenTest::LanguageIs || test == ScreenTest::LanguageMatches) return std::nullopt;
  if (isString(tag.kind)) return keysOfString(condition);
  if (test == ScreenTest::StartsWith) return std::nullopt;
  if (tag.kind == Kind::Integer || tag.kind == Kind::Decimal || tag.kind == Kind::Double)
    return keysOfNumber(tag, operand);
  if (tag.kind != operand.tag.kind || !isMoment(tag.kind) ||
      (tag.detail & operand.tag.detail & kHasInstant) == 0)
    return std::nullopt;
  // If only one of the two has a time zone, they compare as their payloads do or not at all.
  return Keys{operand.payload, operand.payload};
}

}  // namespace

PayloadRange rangeFor(Tag tag, std::span<const ScreenCondition> conditions) {
  Keys all{INT64_MIN, INT64_MAX};
  for (const ScreenCondition& condition : conditions) {
    const std::optional<Keys> keys = keysFor(tag, condition);
    if (!keys) continue;
    if (condition.test != ScreenTest::AtMost) all.least = std::max(all.least, keys->least);
    if (condition.test != ScreenTest::AtLeast)
      all.greatest = std::min(all.greatest, keys->greatest);
  }
  const uint16_t tagMask = isString(tag.kind) ? 0xFF : 0xFFFF;
  return {.tag = static_cast<uint16_t>(std::bit_cast<uint16_t>(tag) & tagMask),
          .tagMask = tagMask,
          .flipped = tag.kind == Kind::Double ? uint64_t{INT64_MAX} : 0,
          .least = static_cast<uint64_t>(all.least ^ (isString(tag.kind) ? INT64_MIN : 0)),
          .width = static_cast<uint64_t>(std::max(all.greatest, all.least)) -
                   static_cast<uint64_t>(all.least)};
}

}  // namespace trivium::rt

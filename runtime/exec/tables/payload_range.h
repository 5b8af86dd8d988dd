#pragma once

#include <span>

#include "contract/resource.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

/// A condition of a Screen, with the value of its operand.
struct ScreenCondition {
  resource::Screen::Test test;
  Value operand;
};

/// Of the values with one tag, only those within the range can meet some conditions.
struct PayloadRange {
  /// It is about the values whose tag has these bits under the mask.
  uint16_t tag = 0, tagMask = 0;
  /// A payload's key is the payload, with these bits flipped if it is negative.
  uint64_t flipped = 0;
  /// The keys from `least` on, wrapping around, and `width` more.
  uint64_t least = 0, width = ~uint64_t{0};
};

/// It errs on the wide side, and is everything where the payloads do not decide.
PayloadRange rangeFor(Tag tag, std::span<const ScreenCondition> conditions);

}  // namespace trivium::rt

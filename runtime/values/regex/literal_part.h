#pragma once

#include "runtime/values/regex/xpath_pattern.h"

namespace trivium::rt {

/// Text that every match of a pattern holds. Searching for it is far quicker than matching.
struct LiteralPart {
  std::string text;
  /// The pattern matches this text and nothing else, and has no group.
  bool isWhole = false;
};

/// Of a valid pattern. It may miss one, and then gives the empty text.
LiteralPart literalPartOf(std::string_view pattern, const RegexFlags& flags);

}  // namespace trivium::rt

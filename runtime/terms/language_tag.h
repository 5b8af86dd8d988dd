#pragma once

#include <string_view>

namespace trivium::rt {

/// Whether `tag` may follow the `@` of a literal: letters, then groups of letters and digits, each
/// after a hyphen.
constexpr bool isLanguageTag(std::string_view tag) {
  bool inFirstGroup = true;
  char previous = '-';
  for (const char c : tag) {
    const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    const bool digit = c >= '0' && c <= '9';
    if (c == '-' ? previous == '-' : !letter && (inFirstGroup || !digit)) return false;
    inFirstGroup = inFirstGroup && c != '-';
    previous = c;
  }
  return previous != '-';
}

}  // namespace trivium::rt

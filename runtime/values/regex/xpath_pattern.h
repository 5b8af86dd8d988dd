#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trivium::rt {

struct RegexFlags {
  bool dotMatchesAll = false;  ///< s
  bool multiLine = false;      ///< m
  bool ignoreCase = false;     ///< i
  bool ignoreSpace = false;    ///< x
  bool literal = false;        ///< q
};

std::optional<RegexFlags> parseRegexFlags(std::string_view letters);

struct Translation {
  std::string pattern;
  /// Not empty if the original is wrong in a way that PCRE2 would not notice.
  std::string fault;
};

/// The PCRE2 pattern that means what an XPath pattern means, given that PCRE2 itself sees to the
/// flags `i` and `q`, and lets a dot match anything. What XPath lacks means what it does in Java.
Translation translatePattern(std::string_view pattern, const RegexFlags& flags);

}  // namespace trivium::rt

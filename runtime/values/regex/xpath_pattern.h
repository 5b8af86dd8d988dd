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

/// The PCRE2 pattern that means what an XPath pattern means, given that PCRE2 itself sees to the
/// flags `i` and `q`. Nothing if the pattern is wrong in a way that PCRE2 would not notice.
std::optional<std::string> translatePattern(std::string_view pattern, const RegexFlags& flags);

}  // namespace trivium::rt

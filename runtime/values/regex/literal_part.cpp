#include "runtime/values/regex/literal_part.h"

#include "support/text.h"

namespace trivium::rt {
namespace {

bool isAmong(char c, std::string_view some) { return some.find(c) != std::string_view::npos; }

/// The characters that stand for themselves after a backslash.
constexpr std::string_view kEscapable = R"(\|.-^?*+{}()[]$/)";

/// The end of the item that starts at `at`: a character, an escape, a class, a group or a
/// quantifier. Nothing if it has syntax that is not followed here.
std::optional<size_t> endOfItem(std::string_view pattern, size_t at) {
  for (size_t groups = 0; at < pattern.size();) {
    const char first = pattern[at];
    size_t end = at + 1;
    if (first == '\\') {
      if (end == pattern.size() ||
          (!isAmong(pattern[end], kEscapable) && !isAmong(pattern[end], "dDsSwWbBnrt")))
        return std::nullopt;
      ++end;
    } else if (first == '[' || first == '{') {
      end = pattern.find(first == '[' ? ']' : '}', at);
      const std::string_view inside = pattern.substr(at + 1, end - at - 1);
      const bool isPlain = first == '['
                               ? inside.find_first_of("[\\") == std::string_view::npos
                               : inside.find_first_not_of("0123456789,") == std::string_view::npos;
      if (end++ == std::string_view::npos || inside.empty() || inside == "^" || !isPlain)
        return std::nullopt;
    } else if (first == '(') {
      if (pattern.substr(end).starts_with('?') && !pattern.substr(end).starts_with("?:"))
        return std::nullopt;
      ++groups;
    } else if (first == ')') {
      if (groups-- == 0) return std::nullopt;
    } else {
      end = at;
      nextCodePoint(pattern, end);
    }
    if (groups == 0) return end;
    at = end;
  }
  return std::nullopt;
}

}  // namespace

LiteralPart literalPartOf(std::string_view pattern, const RegexFlags& flags) {
  if (flags.ignoreCase || flags.ignoreSpace || pattern.empty()) return {};
  if (flags.literal) return {std::string(pattern), true};
  LiteralPart longest{.isWhole = true};
  std::string run;
  for (size_t at = 0; at < pattern.size();) {
    const std::optional<size_t> end = endOfItem(pattern, at);
    if (!end || pattern[at] == '|') return {};
    const std::string_view item = pattern.substr(at, *end - at);
    at = *end;
    const bool isEscaped = item.front() == '\\' && isAmong(item.back(), kEscapable);
    const bool isRepeated = at < pattern.size() && isAmong(pattern[at], "?*+{");
    if (isRepeated || (!isEscaped && isAmong(item.front(), R"(\.^$?*+{}()[])"))) {
      longest.isWhole = false;
      run.clear();
      continue;
    }
    run += item.substr(isEscaped ? 1 : 0);
    if (run.size() > longest.text.size()) longest.text = run;
  }
  return longest;
}

}  // namespace trivium::rt

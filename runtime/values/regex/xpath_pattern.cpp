#include "runtime/values/regex/xpath_pattern.h"

#include <fmt/core.h>

#include <vector>

#include "runtime/values/regex/character_sets.h"

namespace trivium::rt {
namespace {

/// The surrogates, which no text holds.
constexpr std::string_view kEmptySet = R"(\p{Cs})";

bool isOneOf(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

class Translator {
 public:
  Translator(std::string_view pattern, const RegexFlags& flags) : rest_(pattern), flags_(flags) {}

  std::optional<std::string> run() {
    std::string out;
    while (valid_ && skipIgnored()) out += piece();
    return valid_ ? std::optional(out) : std::nullopt;
  }

 private:
  bool nextIsOneOf(std::string_view set) const {
    return !rest_.empty() && isOneOf(rest_.front(), set);
  }

  /// Tells whether anything is left.
  bool skipIgnored() {
    while (flags_.ignoreSpace && nextIsOneOf(" \t\r\n")) next();
    return !rest_.empty();
  }

  char next() {
    valid_ = valid_ && !rest_.empty();
    if (!valid_) return '\0';
    const char c = rest_.front();
    rest_.remove_prefix(1);
    return c;
  }

  bool take(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  std::string fail() {
    valid_ = false;
    return {};
  }

  std::string piece() {
    switch (const char c = next()) {
      case '.': return flags_.dotMatchesAll ? "(?s:.)" : R"([^\n\r])";
      case '^': return flags_.multiLine ? "(?m:^)" : "(?:^)";
      // In XPath, no line follows a final newline.
      case '$': return flags_.multiLine ? R"((?:(?=\n)|(?<!\n)\z))" : "(?:$)";
      case '{': return quantifier();
      case '[': return characterClass();
      case '\\': return escapeOutsideClass();
      case '(':
        // `(*` would start one of PCRE2's verbs, which change how it matches.
        skipIgnored();
        if (!rest_.starts_with('?')) ++groups_;
        return rest_.starts_with('*') ? fail() : "(";
      default: return {c};
    }
  }

  /// Any brace but those of `{2}`, `{2,}` and `{2,3}` stands for itself. Left to PCRE2, the meaning
  /// of `{,3}` would depend on its version.
  std::string quantifier() {
    Translator ahead = *this;
    std::string bounds;
    while (ahead.skipIgnored() && ahead.nextIsOneOf("0123456789,")) bounds += ahead.next();
    if (bounds.empty() || bounds.front() == ',' || !ahead.take("}")) return "\\{";
    *this = ahead;
    return "{" + bounds + "}";
  }

  std::string escapeOutsideClass() {
    skipIgnored();
    // Word boundaries, which XPath lacks and other engines' users write.
    if (nextIsOneOf("bB")) return {'\\', next()};
    if (nextIsOneOf("123456789")) return backReference();
    const bool keepsCase = atCaseSensitiveSet();
    const std::string set = "[" + escape() + "]";
    return keepsCase ? "(?-i:" + set + ")" : set;
  }

  /// It takes as many digits as still name a group. PCRE2 would read `\10` as an octal code.
  std::string backReference() {
    size_t group = next() - '0';
    while (nextIsOneOf("0123456789") && 10 * group + (rest_.front() - '0') <= groups_)
      group = 10 * group + (next() - '0');
    return fmt::format("\\g{{{}}}", group);
  }

  /// After a backslash. XPath's flag `i` leaves categories and blocks alone. PCRE2's changes
  /// blocks, and from version 10.45 on `\p{Lu}` too.
  bool atCaseSensitiveSet() const { return flags_.ignoreCase && nextIsOneOf("pP"); }

  /// What follows a backslash, spelt for the inside of a class.
  std::string escape() {
    const char letter = next();
    if (isOneOf(letter, R"(nrt\|.?*+(){}-[]^$/!"#%&',:;<=>@_`~ )")) return {'\\', letter};
    auto set = escapedSet(letter);
    if ((letter == 'p' || letter == 'P') && take("{")) {
      std::string name;
      while (valid_ && !take("}")) name += next();
      set = propertySet(name, letter == 'P');
    }
    return set ? *set : fail();
  }

  /// `[a-z-[aeiou]]` becomes "not before a vowel, and then a letter".
  std::string characterClass() {
    std::vector<std::string> groups;
    do {
      groups.push_back(group());
    } while (valid_ && take("-["));
    std::string out;
    for (size_t at = 1; at < groups.size(); ++at) out += "(?:(?!";
    for (size_t at = groups.size(); at-- > 0;) {
      if (next() != ']') return fail();
      out += at + 1 == groups.size() ? groups[at] : fmt::format("){})", groups[at]);
    }
    return out;
  }

  std::string group() {
    const bool negated = take("^");
    std::string members, caseSensitive;
    bool afterSet = false;
    while (valid_ && !rest_.starts_with(']') && !rest_.starts_with("-[")) {
      const char c = next();
      // A hyphen beside a set makes no range, and `[:` must not start a POSIX class.
      const bool quoted = isOneOf(c, "[:.=^") || (c == '-' && afterSet);
      const bool keepsCase = c == '\\' && atCaseSensitiveSet();
      const std::string member = c == '\\' ? escape()
                                 : quoted  ? std::string{'\\', c}
                                           : std::string{c};
      afterSet = member.size() > 2;
      if (keepsCase) caseSensitive += member;
      members += keepsCase ? kEmptySet : member;
    }
    if (members.empty()) return fail();
    if (caseSensitive.empty()) return fmt::format("[{}{}]", negated ? "^" : "", members);
    return negated ? fmt::format("(?:(?!(?-i:[{}]))[^{}])", caseSensitive, members)
                   : fmt::format("(?>(?-i:[{}])|[{}])", caseSensitive, members);
  }

  std::string_view rest_;
  RegexFlags flags_;
  size_t groups_ = 0;  ///< The capturing ones that have begun.
  bool valid_ = true;
};

}  // namespace

std::optional<RegexFlags> parseRegexFlags(std::string_view letters) {
  RegexFlags flags;
  for (const char letter : letters) {
    switch (letter) {
      case 's': flags.dotMatchesAll = true; break;
      case 'm': flags.multiLine = true; break;
      case 'i': flags.ignoreCase = true; break;
      case 'x': flags.ignoreSpace = true; break;
      case 'q': flags.literal = true; break;
      default: return std::nullopt;
    }
  }
  return flags;
}

std::optional<std::string> translatePattern(std::string_view pattern, const RegexFlags& flags) {
  if (flags.literal) return std::string(pattern);
  return Translator(pattern, flags).run();
}

}  // namespace trivium::rt

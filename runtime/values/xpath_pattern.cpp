#include "runtime/values/xpath_pattern.h"

#include <fmt/core.h>

#include <vector>

#include "runtime/values/character_sets.h"

namespace trivium::rt {
namespace {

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
  /// Tells whether anything is left.
  bool skipIgnored() {
    while (flags_.ignoreSpace && !rest_.empty() && isOneOf(rest_.front(), " \t\r\n")) next();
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
      case '$': return flags_.multiLine ? "(?m:$)" : "(?:$)";
      case '[': return characterClass();
      case '\\': return escapeOutsideClass();
      case '(':
        // `(*` would start one of PCRE2's verbs, which change how it matches.
        skipIgnored();
        return rest_.starts_with('*') ? fail() : "(";
      default: return {c};
    }
  }

  std::string escapeOutsideClass() {
    skipIgnored();
    // Back-references, and word boundaries, which XPath lacks and other engines' users write.
    if (!rest_.empty() && isOneOf(rest_.front(), "123456789bB")) return {'\\', next()};
    return "[" + escape() + "]";
  }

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
    std::string members;
    bool afterSet = false;
    while (valid_ && !rest_.starts_with(']') && !rest_.starts_with("-[")) {
      const char c = next();
      // A hyphen beside a set makes no range, and `[:` must not start a POSIX class.
      const bool quoted = isOneOf(c, "[:.=^") || (c == '-' && afterSet);
      const std::string member = c == '\\' ? escape()
                                 : quoted  ? std::string{'\\', c}
                                           : std::string{c};
      afterSet = member.size() > 2;
      members += member;
    }
    return members.empty() ? fail() : fmt::format("[{}{}]", negated ? "^" : "", members);
  }

  std::string_view rest_;
  RegexFlags flags_;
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

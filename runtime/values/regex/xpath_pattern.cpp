#include "runtime/values/regex/xpath_pattern.h"

#include <fmt/core.h>

#include <charconv>
#include <utility>
#include <vector>

#include "runtime/values/regex/character_sets.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

/// The surrogates, which no text holds.
constexpr std::string_view kEmptySet = R"(\p{Cs})";

bool isOneOf(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

class Translator {
 public:
  Translator(std::string_view pattern, const RegexFlags& flags) : rest_(pattern), flags_{flags} {}

  Translation run() {
    std::string out;
    while (isValid() && skipIgnored()) out += piece();
    return {std::move(out), isValid() ? "" : "the pattern is invalid: " + fault_};
  }

 private:
  struct Mode : RegexFlags {
    bool hasComments = false;   ///< `(?x)` allows them, unlike XPath's flag.
    bool hasUnixLines = false;  ///< After `(?d)`, a carriage return ends no line.
  };

  bool isValid() const { return fault_.empty(); }

  /// Leaves `end`, if there is one.
  std::string_view takeUpTo(std::string_view end) {
    const std::string_view taken = rest_.substr(0, rest_.find(end));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  bool nextIsOneOf(std::string_view set) const {
    return !rest_.empty() && isOneOf(rest_.front(), set);
  }

  /// Tells whether anything is left.
  bool skipIgnored() {
    while (flags_.ignoreSpace && nextIsOneOf(flags_.hasComments ? " \t\r\n#" : " \t\r\n")) {
      if (next() == '#') takeUpTo("\n");
    }
    return !rest_.empty();
  }

  char next() {
    if (rest_.empty()) fail("it ends inside an escape or a `[`");
    if (!isValid()) return '\0';
    const char c = rest_.front();
    rest_.remove_prefix(1);
    return c;
  }

  bool take(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  std::string fail(std::string fault) {
    if (isValid()) fault_ = std::move(fault);
    return {};
  }

  std::string piece() {
    switch (const char c = next()) {
      case '.':
        if (flags_.dotMatchesAll) return ".";
        return flags_.hasUnixLines ? R"([^\n])" : R"([^\n\r])";
      case '^': return flags_.multiLine ? "(?m:^)" : "(?:^)";
      // In XPath, no line follows a final newline.
      case '$': return flags_.multiLine ? R"((?:(?=\n)|(?<!\n)\z))" : "(?:$)";
      case '{': return quantifier();
      case '[': return characterClass();
      case '\\': return escapeOutsideClass();
      case '(': return openGroup();
      case ')':
        if (!outerFlags_.empty()) {
          flags_ = outerFlags_.back();
          outerFlags_.pop_back();
        }
        return ")";
      default: return {c};
    }
  }

  std::string openGroup() {
    skipIgnored();
    // It would start one of PCRE2's verbs, which change how it matches.
    if (rest_.starts_with('*')) return fail("`*` has nothing to repeat");
    if (take("?#")) {
      takeUpTo(")");
      return take(")") ? "" : fail("a comment is not closed");
    }
    const bool isSpecial = take("?");
    const size_t letters = rest_.find_first_not_of("abcdefghijklmnopqrstuvwxyzJU^-");
    const bool setsFlags = letters > 0 && letters < rest_.size() && isOneOf(rest_[letters], ":)");
    if (isSpecial && setsFlags) return inlineFlags();
    outerFlags_.push_back(flags_);
    const bool looksBehind = rest_.starts_with("<=") || rest_.starts_with("<!");
    if (!isSpecial || (nextIsOneOf("<'") && !looksBehind) || rest_.starts_with("P<")) ++groups_;
    return isSpecial ? "(?" : "(";
  }

  /// `(?s-i)` holds to the end of the group around it, and `(?s-i:…)` is a group itself.
  std::string inlineFlags() {
    const Mode outer = flags_;
    std::string on, off;  // The letters that PCRE2 has to see.
    for (bool isOn = true; !nextIsOneOf(":)");) {
      switch (const char letter = next()) {
        case '-': isOn = false; break;
        case 's': flags_.dotMatchesAll = isOn; break;
        case 'm': flags_.multiLine = isOn; break;
        case 'i': flags_.ignoreCase = isOn; break;
        case 'd': flags_.hasUnixLines = isOn; break;
        // Twice, it makes PCRE2 ignore spaces within a class too.
        case 'x': flags_.ignoreSpace = flags_.hasComments = isOn; [[fallthrough]];
        case 'n':
        case 'J':
        case 'U': (isOn ? on : off) += letter; break;
        case 'u': break;  // Java's way to ask for what always holds here: the cases of all letters.
        default: return fail(fmt::format("`(?{})` is not supported", letter));
      }
    }
    const char end = next();
    if (end == ':') outerFlags_.push_back(outer);
    (flags_.ignoreCase ? on : off) += 'i';
    return fmt::format("(?{}{}{}{}", on, off.empty() ? "" : "-", off, end);
  }

  /// Any brace but those of `{2}`, `{2,}` and `{2,3}` stands for itself. Left to PCRE2, the meaning
  /// of `{,3}` would depend on its version.
  std::string quantifier() {
    const std::string_view afterBrace = rest_;
    std::string bounds;
    while (skipIgnored() && nextIsOneOf("0123456789,")) bounds += next();
    if (!bounds.empty() && bounds.front() != ',' && take("}")) return "{" + bounds + "}";
    rest_ = afterBrace;
    return "\\{";
  }

  std::string escapeOutsideClass() {
    skipIgnored();
    // Boundaries and line breaks, which XPath lacks and other engines' users write.
    if (nextIsOneOf("bBAzZR")) return {'\\', next()};
    if (take("Q")) {
      const std::string_view quoted = takeUpTo("\\E");
      take("\\E");
      return fmt::format("\\Q{}\\E", quoted);
    }
    if (take("k<")) return fmt::format("\\k<{}", takeUpTo(">"));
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

  uint32_t hexadecimal(size_t digits) {
    const std::string_view text = rest_.substr(0, digits);
    uint32_t code = 0;
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), code, 16);
    if (problem != std::errc() || end != text.data() + digits)
      fail("an escape lacks hexadecimal digits");
    rest_.remove_prefix(text.size());
    return code;
  }

  /// After `\u`, `\U` or `\x`.
  uint32_t characterCode(char letter) {
    if (letter == 'x' && take("{")) {
      const uint32_t code = hexadecimal(std::min(rest_.find('}'), rest_.size()));
      next();
      return code;
    }
    const uint32_t code = hexadecimal(letter == 'x' ? 2 : letter == 'u' ? 4 : 8);
    if (code < 0xD800 || code > 0xDBFF || !take("\\u")) return code;
    const uint32_t low = hexadecimal(4);
    if (low < 0xDC00 || low > 0xDFFF) fail("it has half of a surrogate pair");
    return 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
  }

  /// What follows a backslash, spelt for the inside of a class.
  std::string escape() {
    const std::string_view start = rest_;
    const char letter = next();
    if (isOneOf(letter, R"(nrtfaehHvV\|.?*+(){}-[]^$/!"#%&',:;<=>@_`~ )")) return {'\\', letter};
    if (isOneOf(letter, "uUx")) return fmt::format("\\x{{{:X}}}", characterCode(letter));
    auto set = escapedSet(letter);
    if (letter == 'p' || letter == 'P') {
      const bool hasBraces = take("{");
      const std::string name = hasBraces ? std::string(takeUpTo("}")) : std::string{next()};
      if (hasBraces) next();
      set = propertySet(name, letter == 'P');
    }
    if (set) return *set;
    size_t length = 0;
    if (!start.empty()) nextCodePoint(start, length);
    length = std::max(length, start.size() - rest_.size());
    return fail(fmt::format("`\\{}` is not known", start.substr(0, length)));
  }

  /// `[a-z-[aeiou]]` becomes "not before a vowel, and then a letter". So does `[a-z&&[^aeiou]]`.
  std::string characterClass() {
    std::vector<std::string> groups = {group()};
    std::string out;
    while (isValid() && atInnerClass()) {
      out += rest_.front() == '-' ? "(?:(?!" : "(?:(?=";
      takeUpTo("[");
      next();
      groups.push_back(group());
    }
    for (size_t at = groups.size(); at-- > 0;) {
      if (next() != ']') return fail("a class goes on after the class inside it");
      out += at + 1 == groups.size() ? groups[at] : fmt::format("){})", groups[at]);
    }
    return out;
  }

  bool atInnerClass() const { return rest_.starts_with("-[") || rest_.starts_with("&&["); }

  std::string group() {
    const bool negated = take("^");
    std::string members, caseSensitive;
    bool afterSet = false;
    while (isValid() && !rest_.starts_with(']') && !atInnerClass()) {
      const char c = next();
      // A hyphen beside a set makes no range, and `[:` must not start a POSIX class.
      const bool quoted = isOneOf(c, "[:.=^") || (c == '-' && afterSet);
      const bool keepsCase = c == '\\' && atCaseSensitiveSet();
      afterSet = c == '\\' && nextIsOneOf("sSdDwWiIcCpPhHvV");
      const std::string member = c == '\\' ? escape()
                                 : quoted  ? std::string{'\\', c}
                                           : std::string{c};
      if (keepsCase) caseSensitive += member;
      members += keepsCase ? kEmptySet : member;
    }
    if (members.empty()) return fail("a class is empty");
    if (caseSensitive.empty()) return fmt::format("[{}{}]", negated ? "^" : "", members);
    return negated ? fmt::format("(?:(?!(?-i:[{}]))[^{}])", caseSensitive, members)
                   : fmt::format("(?>(?-i:[{}])|[{}])", caseSensitive, members);
  }

  std::string_view rest_;
  Mode flags_;
  std::vector<Mode> outerFlags_;  ///< Those outside of each open group.
  size_t groups_ = 0;             ///< The capturing ones that have begun.
  std::string fault_;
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

Translation translatePattern(std::string_view pattern, const RegexFlags& flags) {
  if (flags.literal) return {std::string(pattern)};
  return Translator(pattern, flags).run();
}

}  // namespace trivium::rt

#include "frontend/common/characters.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

using Range = std::pair<char32_t, char32_t>;

// SPARQL 1.1, 19.8: what PN_CHARS_BASE and PN_CHARS hold beyond ASCII.
constexpr std::array<Range, 12> kLetters = {{{0xC0, 0xD6},
                                             {0xD8, 0xF6},
                                             {0xF8, 0x2FF},
                                             {0x370, 0x37D},
                                             {0x37F, 0x1FFF},
                                             {0x200C, 0x200D},
                                             {0x2070, 0x218F},
                                             {0x2C00, 0x2FEF},
                                             {0x3001, 0xD7FF},
                                             {0xF900, 0xFDCF},
                                             {0xFDF0, 0xFFFD},
                                             {0x10000, 0xEFFFF}}};
constexpr std::array<Range, 3> kConnectors = {{{0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}}};

constexpr std::array<Range, 3> kTypographicQuotes = {
    {{0xAB, 0xAB}, {0xBB, 0xBB}, {0x2018, 0x201F}}};
constexpr std::array<Range, 3> kNoBreakSpaces = {
    {{0xA0, 0xA0}, {0x2007, 0x2007}, {0x202F, 0x202F}}};
constexpr std::array<Range, 4> kOtherSpaces = {
    {{0x2000, 0x200B}, {0x2028, 0x2029}, {0x205F, 0x2060}, {0x3000, 0x3000}}};
constexpr std::array<Range, 2> kControls = {{{0, 0x1F}, {0x7F, 0x9F}}};

template <size_t N>
bool isIn(const std::array<Range, N>& ranges, char32_t code) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](Range range) { return range.first <= code && code <= range.second; });
}

/// Appends the character that the `\u` or `\U` at the start of `rest` names. Returns its length.
size_t appendCodePoint(std::string& out, const Reporter& reporter, Span rest) {
  const size_t digitCount = reporter.text(rest)[1] == 'u' ? 4 : 8;
  const Span escape{rest.offset, std::min(rest.length, digitCount + 2)};
  const std::string_view digits = reporter.text(escape).substr(2);
  uint32_t code = 0;
  const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
  if (end != digits.data() + digitCount) {
    reporter.fail({rest.offset, 2}, fmt::format("{} needs {} hexadecimal digits",
                                                reporter.quote({rest.offset, 2}), digitCount));
  }
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
    reporter.fail(escape, fmt::format("{} is not a Unicode character", reporter.quote(escape)),
                  "write a character above U+FFFF as one escape, such as `\\U0001F600`");
  }
  appendUtf8(out, code);
  return escape.length;
}

/// `meaningOf` is given the offset of each backslash that does not start a code point.
template <class Meaning>
std::string unescape(const Reporter& reporter, Span span, const Meaning& meaningOf) {
  const std::string_view text = reporter.text(span);
  std::string plain;
  for (size_t at = 0; at < text.size();) {
    if (text[at] != '\\') {
      plain += text[at++];
    } else if (text[at + 1] == 'u' || text[at + 1] == 'U') {
      at += appendCodePoint(plain, reporter, {span.offset + at, text.size() - at});
    } else {
      plain += meaningOf(span.offset + at);
      at += 2;
    }
  }
  return plain;
}

}  // namespace

std::optional<Span> findForeignCharacter(std::string_view token) {
  bool startsName = true;
  for (size_t at = 0; at < token.size();) {
    const size_t start = at;
    const char32_t code = nextCodePoint(token, at);
    if (code >= 0x80 && !isIn(kLetters, code) && (startsName || !isIn(kConnectors, code))) {
      return Span{start, at - start};
    }
    startsName = code == '?' || code == '$' || code == ':';
  }
  return std::nullopt;
}

bool hasOnlyVariableCharacters(std::string_view name) {
  return std::ranges::all_of(name,
                             [](unsigned char c) { return c >= 0x80 || c == '_' || isalnum(c); });
}

size_t lengthOfIri(std::string_view text) {
  if (!text.starts_with('<')) return 0;
  const size_t end = text.find_first_of("<>\"{}|^` \t\r\n", 1);
  return end != std::string_view::npos && text[end] == '>' ? end + 1 : 0;
}

void failOnStrayCharacter(const Reporter& reporter, Span span) {
  size_t at = 0;
  const char32_t code = nextCodePoint(reporter.text(span), at);
  const std::string number = fmt::format("U+{:04X}", static_cast<uint32_t>(code));
  if (code == '"' || code == '\'') {
    reporter.fail(span, "this string is not closed",
                  "add the closing quote; write a line break inside it as `\\n`");
  }
  if (isIn(kTypographicQuotes, code)) {
    reporter.fail(span, fmt::format("{} is a typographic quote", reporter.quote(span)),
                  "write a straight quote, `\"` or `'`");
  }
  if (isIn(kNoBreakSpaces, code) || isIn(kOtherSpaces, code)) {
    const char* kind = isIn(kNoBreakSpaces, code) ? "no-break" : "typographic";
    reporter.fail(span, fmt::format("unexpected {} space ({})", kind, number),
                  "replace it with an ordinary space");
  }
  if (isIn(kControls, code)) {
    reporter.fail(span, fmt::format("unexpected control character {}", number));
  }
  reporter.fail(span, fmt::format("unexpected character {}{}", reporter.quote(span),
                                  code < 0x80 ? "" : fmt::format(" ({})", number)));
}

std::string stringContent(const Reporter& reporter, Span span) {
  const std::string_view token = reporter.text(span);
  const size_t quotes = token.size() >= 6 && token[1] == token[0] ? 3 : 1;
  return unescape(reporter, {span.offset + quotes, span.length - 2 * quotes}, [&](size_t at) {
    constexpr std::string_view kWritten = "tbnrf\"'\\";
    constexpr std::string_view kMeant = "\t\b\n\r\f\"'\\";
    const size_t index = kWritten.find(reporter.source().text[at + 1]);
    if (index == std::string_view::npos) {
      reporter.fail({at, 2}, fmt::format("unknown escape {}", reporter.quote({at, 2})),
                    "write a backslash itself as `\\\\`");
    }
    return kMeant[index];
  });
}

std::string unescapeName(const Reporter& reporter, Span span) {
  return unescape(reporter, span, [&](size_t at) { return reporter.source().text[at + 1]; });
}

Term numberTerm(std::string_view token) {
  if (token.find_first_of("eE") != std::string_view::npos) return Term::typed(token, xsd::kDouble);
  return Term::typed(token,
                     token.find('.') == std::string_view::npos ? xsd::kInteger : xsd::kDecimal);
}

}  // namespace trivium::frontend

#include "runtime/read/turtle/lexer.h"

#include <fmt/core.h>

#include <charconv>

#include "runtime/read/bytes/scan.h"
#include "runtime/terms/xml_name.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

bool isOneOf(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

const char* skipDigits(const char* at) {
  while (isAsciiDigit(*at)) ++at;
  return at;
}

const char* skipExponent(const char* at) {
  if (*at != 'e' && *at != 'E') return at;
  const char* digits = at[1] == '+' || at[1] == '-' ? at + 2 : at + 1;
  return isAsciiDigit(*digits) ? skipDigits(digits) : at;
}

/// Moves past the character at `at`, which is well-formed.
char32_t takeCharacter(const char*& at) {
  size_t length = 0;
  const char32_t code = nextCodePoint({at, 4}, length);
  at += length;
  return code;
}

/// Moves past the hexadecimal digits that the `\u` or `\U` at `at` asks for, as far as they go.
std::optional<char32_t> takeCodeEscape(const char*& at) {
  const char* end = at + (at[1] == 'u' ? 6 : 10);
  uint32_t code = 0;
  at = std::from_chars(at + 2, end, code, 16).ptr;
  return at == end ? std::optional<char32_t>(code) : std::nullopt;
}

}  // namespace

Lexer::Lexer(TextWindow& window, Syntax syntax)
    : window_(window), syntax_(syntax), start_(window.text().data()), at_(start_), end_(start_) {
  refill();
}

void Lexer::fail(std::string_view piece, std::string message, std::string help,
                 Failure failure) const {
  throw window_.mistake(piece, std::move(message), std::move(help), failure);
}

bool Lexer::refill() {
  const size_t keep = start_ - window_.text().data();
  const size_t startInFile = window_.offset() + keep;
  const size_t scanned = at_ - start_;
  const bool grew = window_.slide(keep);
  const std::string_view text = window_.text();
  start_ = text.data() + (startInFile - window_.offset());
  at_ = start_ + scanned;
  end_ = text.data() + text.size();
  return grew;
}

Token Lexer::next() {
  const size_t lastLength = at_ - start_;
  // What is missing at the end is best shown right after the last token.
  if (!skipSpace()) return {TokenKind::End, {start_ + lastLength, start_ + lastLength}};
  start_ = at_;
  const TokenKind kind = scanToken();
  window_.refuseMalformed({start_, at_});
  return {kind, {start_, at_}};
}

void Lexer::skipLine() {
  if (start_ != end_) at_ = findLineEnd(start_);
}

void Lexer::skipMalformedToken() {
  unread();
  if (isOneOf(*at_, "<\"'")) {
    const std::string threeQuotes(3, *at_);
    const bool isLong = *at_ != '<' && rest().starts_with(threeQuotes);
    if (skipToCloser(*at_ == '<' ? ">" : threeQuotes.substr(0, isLong ? 3 : 1))) return;
    skipLine();
    while (isOneOf(at_[-1], " \t")) --at_;
  } else {
    while (!isOneOf(*at_, " \t\r\n")) ++at_;
  }
  // What ends the statement is not part of the token.
  if (at_ - start_ > 1 && isOneOf(at_[-1], ".{}")) --at_;
}

/// Only three quotes are looked for beyond the line.
bool Lexer::skipToCloser(std::string_view closer) {
  for (at_ += closer.size(); at_ != end_ || refill(); ++at_) {
    if (isLineEnd(*at_) && closer.size() == 1) return false;
    if (rest().starts_with(closer)) {
      at_ += closer.size();
      return true;
    }
    if (*at_ == '\\' && closer != ">" && !isLineEnd(at_[1])) ++at_;
  }
  return false;
}

bool Lexer::skipSpace() {
  // Files that were joined with `cat` have byte order marks in the middle.
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (at_ != end_ || refill()) {
    if (*at_ == ' ' || *at_ == '\t' || (isLineEnd(*at_) && !isLineBased(syntax_))) {
      ++at_;
    } else if (*at_ == '#') {
      at_ = findLineEnd(at_);
    } else if (rest().starts_with(kByteOrderMark)) {
      at_ += kByteOrderMark.size();
    } else {
      return true;
    }
  }
  return false;
}

TokenKind Lexer::scanToken() {
  if (isLineEnd(*at_)) {
    ++at_;
    return TokenKind::LineEnd;
  }
  if (const std::optional<TokenKind> bracket = scanLongBracket()) return *bracket;
  if (*at_ == '<') {
    scanIri();
    return TokenKind::Iri;
  }
  if (*at_ == '"' || *at_ == '\'') {
    scanString();
    return TokenKind::String;
  }
  if (rest().starts_with("_:")) {
    scanLabel();
    return TokenKind::Label;
  }
  if (rest().starts_with("^^")) {
    at_ += 2;
    return TokenKind::Carets;
  }
  if (*at_ == '@') {
    at_ = skipTagCharacters(at_ + 1);
    return TokenKind::AtWord;
  }
  if (takeNumber()) return TokenKind::Number;
  if (*at_ == ':' || takeNameStart()) return scanWordOrName();
  takeCharacter(at_);
  return TokenKind::Sign;
}

std::optional<TokenKind> Lexer::scanLongBracket() {
  static constexpr std::pair<std::string_view, TokenKind> kBrackets[] = {
      {"<<(", TokenKind::TripleStart},    {")>>", TokenKind::TripleEnd},
      {"<<", TokenKind::ReifiedStart},    {">>", TokenKind::ReifiedEnd},
      {"{|", TokenKind::AnnotationStart}, {"|}", TokenKind::AnnotationEnd}};
  if (at_[1] != '<' && at_[1] != '>' && at_[1] != '|' && at_[1] != '}') return std::nullopt;
  for (const auto& [text, kind] : kBrackets) {
    if (!rest().starts_with(text)) continue;
    at_ += text.size();
    return kind;
  }
  return std::nullopt;
}

void Lexer::scanIri() {
  for (at_ = skipIriCharacters(at_ + 1); *at_ != '>'; at_ = skipIriCharacters(at_)) {
    if (isLineEnd(*at_)) fail({start_, at_}, "this IRI is not closed", "end it with `>`");
    const char* offender = at_;
    char32_t code = static_cast<unsigned char>(*at_);
    if (code == '\\' && isOneOf(at_[1], "uU")) {
      scanCodeEscape();
      const char* escape = offender;
      code = *takeCodeEscape(escape);
      // Turtle's test suite forbids these as `\u` escapes. Dumps in N-Triples do have them, and
      // our own Turtle has them in the long form.
      if (isLineBased(syntax_) || offender[1] == 'U' || (code != ' ' && code != '<' && code != '>'))
        continue;
    } else {
      ++at_;
    }
    const std::string name = code == ' '  ? "a space"
                             : code < ' ' ? "a control character"
                                          : fmt::format("`{}`", static_cast<char>(code));
    fail({offender, at_}, fmt::format("an IRI cannot hold {}", name),
         fmt::format("write it as `%{:02X}`, or add the `>` that is missing before it",
                     static_cast<uint32_t>(code)));
  }
  ++at_;
}

void Lexer::scanString() {
  const char quote = *at_;
  const auto atThreeQuotes = [&] { return at_[0] == quote && at_[1] == quote && at_[2] == quote; };
  const bool isLong = atThreeQuotes();
  const size_t quotes = isLong ? 3 : 1;
  for (at_ += quotes;;) {
    if (at_ == end_ && !refill()) {
      fail({start_, quotes}, "this string is not closed",
           fmt::format("end it with `{}`", std::string(quotes, quote)));
    }
    at_ = skipStringCharacters(at_, quote);
    if (isLong ? atThreeQuotes() : *at_ == quote) break;
    if (isLineEnd(*at_) && (!isLong || isLineBased(syntax_))) {
      fail({start_, at_}, "this string is not closed on its line",
           fmt::format("end it with `{}`, and write a line break in it as `\\n`", quote));
    }
    if (*at_ != '\\') {
      ++at_;
    } else if (isOneOf(at_[1], "uU")) {
      scanCodeEscape();
    } else if (isOneOf(at_[1], "tbnrf\"'\\")) {
      at_ += 2;
    } else {
      const char* backslash = at_++;
      if (!isLineEnd(*at_)) takeCharacter(at_);
      fail({backslash, at_}, fmt::format("`{}` is not an escape", std::string_view(backslash, at_)),
           "write a backslash as `\\\\`");
    }
  }
  at_ += quotes;
}

void Lexer::scanCodeEscape() {
  const char* backslash = at_;
  const std::optional<char32_t> code = takeCodeEscape(at_);
  const std::string_view escape(backslash, at_);
  if (!code) {
    fail(escape,
         fmt::format("expected {} hexadecimal digits after `\\{}`", escape[1] == 'u' ? 4 : 8,
                     escape[1]),
         "write a backslash in a string as `\\\\`");
  }
  if (*code > 0x10FFFF || (*code >= 0xD800 && *code <= 0xDFFF)) {
    fail(escape, fmt::format("`{}` is not a Unicode character", escape),
         *code > 0xDFFF ? "" : "write a surrogate pair as one escape, such as `\\U0001F600`");
  }
}

void Lexer::scanLabel() {
  at_ += 2;
  if (isAsciiDigit(*at_) || *at_ == '_') {
    ++at_;
  } else if (!takeNameStart()) {
    fail({start_, at_}, "expected a label after `_:`",
         "a label starts with a letter, a digit or `_`");
  }
  scanNameRest(false);
}

TokenKind Lexer::scanWordOrName() {
  if (at_ != start_) scanNameRest(false);
  if (*at_ != ':') {
    // A dot ends a keyword, as in `true.ex`.
    at_ = std::find(start_, at_, '.');
    return TokenKind::Word;
  }
  ++at_;
  if (isAsciiDigit(*at_) || *at_ == '_' || *at_ == ':' || takeNameStart() || takeLocalEscape()) {
    scanNameRest(true);
  }
  return TokenKind::PrefixedName;
}

void Lexer::scanNameRest(bool isLocalName) {
  // Dots belong to a name only if more of it follows.
  for (const char* end = at_;; end = at_) {
    while (*at_ == '.') ++at_;
    if (isLocalName && *at_ == ':') {
      ++at_;
    } else if (!takeNameCharacter() && !(isLocalName && takeLocalEscape())) {
      at_ = end;
      return;
    }
  }
}

bool Lexer::takeNameStart() {
  const char* after = at_;
  if ((*at_ & 0x80) == 0 ? !isAsciiLetter(*after++)
                         : !contains(kXmlNameStart, takeCharacter(after))) {
    return false;
  }
  at_ = after;
  return true;
}

bool Lexer::takeNameCharacter() {
  const char* after = at_;
  if ((*at_ & 0x80) == 0 ? !isAsciiNameCharacter(*after++)
                         : !contains(kXmlNameRest, takeCharacter(after))) {
    return false;
  }
  at_ = after;
  return true;
}

bool Lexer::takeLocalEscape() {
  constexpr std::string_view kHexDigits = "0123456789abcdefABCDEF";
  if (*at_ == '%') {
    if (!isOneOf(at_[1], kHexDigits) || !isOneOf(at_[2], kHexDigits)) {
      fail({at_, 1}, "expected 2 hexadecimal digits after `%`", "write a percent sign as `%25`");
    }
    at_ += 3;
    return true;
  }
  if (*at_ != '\\') return false;
  if (!isOneOf(at_[1], "_~.-!$&'()*+,;=/?#@%")) {
    fail({at_, 1}, "a prefixed name cannot hold this escape", "write the whole IRI in `<` and `>`");
  }
  at_ += 2;
  return true;
}

bool Lexer::takeNumber() {
  const char* digits = *at_ == '+' || *at_ == '-' ? at_ + 1 : at_;
  const char* end = skipDigits(digits);
  if (*end == '.') {
    const bool exponentFollows = end != digits && skipExponent(end + 1) != end + 1;
    if (isAsciiDigit(end[1]) || exponentFollows) end = skipDigits(end + 1);
  }
  if (end == digits) return false;
  at_ = skipExponent(end);
  return true;
}

std::string decodeIri(std::string_view token) {
  std::string iri;
  for (const char* at = token.data() + 1; *at != '>';) {
    if (*at == '\\') {
      appendUtf8(iri, *takeCodeEscape(at));
    } else {
      iri += *at++;
    }
  }
  return iri;
}

}  // namespace trivium::rt

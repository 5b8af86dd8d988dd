#include "trivium/editing/tokens.h"

#include <algorithm>

#include "support/iri.h"

namespace trivium {
namespace {

using Kind = Token::Kind;

constexpr std::string_view kOpening = "([{";
constexpr std::string_view kClosing = ")]}";

bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }

}  // namespace

bool isWordByte(char byte) {
  const int lower = byte | ' ';
  return (byte & 0x80) != 0 || (lower >= 'a' && lower <= 'z') || isDigit(byte) || byte == '_';
}

Token Scanner::next() {
  const std::string_view space = rest_.substr(0, rest_.find_first_not_of(" \t\r\n"));
  rest_.remove_prefix(space.size());
  Token token{.lineBreaks = static_cast<size_t>(std::ranges::count(space, '\n')),
              .depth = awaited_.size()};
  const auto [kind, length] = measure();
  token.kind = kind;
  token.text = rest_.substr(0, length);
  rest_.remove_prefix(token.text.size());
  if (kind == Kind::Sign) trackBracket(token.text.front());
  return token;
}

std::pair<Kind, size_t> Scanner::measure() {
  if (rest_.empty()) return {Kind::End, 0};
  const char first = rest_.front();
  // Outside brackets no language has another use for `--`, and the language may not show yet.
  if (first == '#' || (rest_.starts_with("--") && (dialect_.hasDashComments || awaited_.empty())))
    return {Kind::Comment, rest_.find_first_of("\r\n")};
  if (first == '"' || first == '\'') return {Kind::String, stringLength()};
  if (const size_t length = first == '<' ? iriLength() : 0) return {Kind::Iri, length};
  if (isDigit(first)) return {Kind::Number, numberLength()};
  if ((first == '?' || first == '$') && isWordByte(at(1))) {
    return {Kind::Variable,
            std::find_if_not(rest_.begin() + 1, rest_.end(), isWordByte) - rest_.begin()};
  }
  if (isWordByte(first) || first == ':' || (first == '@' && isWordByte(at(1)))) {
    const std::string_view name = rest_.substr(0, nameLength());
    return {name.find(':') == std::string_view::npos ? Kind::Word : Kind::PrefixedName,
            name.size()};
  }
  return {Kind::Sign, 1};
}

size_t Scanner::stringLength() {
  const bool isLong = at(1) == at(0) && at(2) == at(0);
  const std::string_view quote = rest_.substr(0, isLong ? 3 : 1);
  for (size_t length = quote.size(); length < rest_.size(); ++length) {
    if (rest_.substr(length).starts_with(quote)) return length + quote.size();
    if (at(length) == '\n' && !isLong) return length;
    if (at(length) == '\\' && at(length + 1) != '\n') ++length;
  }
  if (isLong) awaited_ += quote.front();
  return rest_.size();
}

size_t Scanner::iriLength() const {
  const size_t end = rest_.find_first_of("<>\"|^` \t\r\n", 1);
  if (at(end) != '>') return 0;
  // In `[/age<30]/knows[/age>20]` both signs compare. The URL of a JSON API has braces.
  const std::string_view content = rest_.substr(1, end - 1);
  const bool hasBrackets = content.find_first_of("()[]{}") != std::string_view::npos;
  return !hasBrackets || isAbsoluteIri(content) ? end + 1 : 0;
}

size_t Scanner::numberLength() const {
  size_t length = 1;
  while (isWordByte(at(length)) || (at(length) == '.' && isDigit(at(length + 1)))) ++length;
  return length;
}

size_t Scanner::nameLength() const {
  for (size_t length = 1;; ++length) {
    const char byte = at(length);
    const bool isInnerDot = byte == '.' && isWordByte(at(length + 1)) && !isCallAt(length + 1);
    if (byte == '\\' && dialect_.hasNameEscapes && at(length + 1) > ' ') {
      ++length;
    } else if (!isWordByte(byte) && !isInnerDot && byte != ':' && byte != '-' && byte != '%') {
      return length;
    }
  }
}

bool Scanner::isCallAt(size_t offset) const {
  size_t end = offset;
  while (isWordByte(at(end))) ++end;
  return at(end) == '(' && dialect_.functions.contains(rest_.substr(offset, end - offset));
}

void Scanner::trackBracket(char sign) {
  if (const size_t which = kOpening.find(sign); which != std::string_view::npos) {
    awaited_ += kClosing[which];
  } else if (const size_t place = awaited_.rfind(sign); place != std::string::npos) {
    // This gives up on any that are still open inside, so that the parser gets to complain.
    awaited_.resize(place);
  }
}

std::vector<Token> tokensOf(std::string_view text, const Dialect& dialect) {
  std::vector<Token> tokens;
  Scanner scanner(text, dialect);
  for (Token token = scanner.next(); token.kind != Kind::End; token = scanner.next()) {
    if (token.kind != Kind::Comment) tokens.push_back(token);
  }
  return tokens;
}

}  // namespace trivium

#include "frontend/datalog/preprocess/tokens.h"

#include <algorithm>
#include <array>

#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }

bool isWordCharacter(char c) {
  return isDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c & 0x80);
}

bool isSignOfTwo(char first, char second) {
  constexpr auto kPairs = std::to_array<std::string_view>(
      {"##", "&&", "||", "==", "!=", "<=", ">=", "<<", ">>", ":-", "<:"});
  return std::ranges::any_of(
      kPairs, [&](std::string_view pair) { return pair[0] == first && pair[1] == second; });
}

/// Reads a text as if its continued lines were joined.
class Cursor {
 public:
  Cursor(std::string_view text, bool asC) : text_(text), asC_(asC) { skipContinuations(); }

  bool atEnd() const { return at_ == text_.size(); }
  bool atLineEnd() const { return atEnd() || peek() == '\n' || peek() == '\r'; }
  char peek() const { return atEnd() ? '\0' : text_[at_]; }
  size_t offset() const { return at_; }
  size_t line() const { return line_; }
  /// Up to the last character that was taken.
  Span spanFrom(size_t start) const { return {start, taken_ - start}; }

  char take() {
    const char c = text_[at_];
    taken_ = ++at_;
    if (c == '\n' || (c == '\r' && peek() != '\n')) ++line_;
    skipContinuations();
    return c;
  }

  bool takePair(char first, char second) {
    if (peek() != first) return false;
    Cursor ahead = *this;
    ahead.take();
    if (ahead.peek() != second) return false;
    ahead.take();
    *this = ahead;
    return true;
  }

  Token::Form takeToken(std::string& text) {
    const char first = take();
    text = first;
    if (isWordCharacter(first)) {
      while (isWordCharacter(peek())) text += take();
      return isDigit(first) ? Token::Form::Number : Token::Form::Word;
    }
    if (first == '"') return takeRestOfString(text);
    if (isSignOfTwo(first, peek())) text += take();
    return Token::Form::Sign;
  }

 private:
  Token::Form takeRestOfString(std::string& text) {
    for (bool isEscaped = false; !(asC_ ? atLineEnd() : atEnd());) {
      text += take();
      if (text.back() == '"' && !isEscaped) return Token::Form::String;
      isEscaped = !isEscaped && text.back() == '\\';
    }
    return Token::Form::OpenString;
  }

  void skipContinuations() {
    while (asC_ && peek() == '\\') {
      const size_t end = text_.find_first_not_of(" \t\r", at_ + 1);
      if (end == std::string_view::npos || text_[end] != '\n') return;
      at_ = end + 1;
      ++line_;
    }
  }

  std::string_view text_;
  bool asC_;
  size_t at_ = 0, taken_ = 0, line_ = 1;
};

}  // namespace

Tokens tokenize(const Listing& listing, size_t file, bool asC) {
  Tokens tokens;
  bool followsSpace = true, startsLine = true;
  for (Cursor cursor(listing.file(file).text, asC); !cursor.atEnd();) {
    checkpoint();
    const size_t start = cursor.offset();
    if (cursor.takePair('/', '/')) {
      while (!cursor.atLineEnd()) cursor.take();
    } else if (cursor.takePair('/', '*')) {
      while (!cursor.takePair('*', '/')) {
        if (cursor.atEnd()) {
          listing.fail({file, {start, 2}}, "this comment is not closed", "end it with `*/`");
        }
        cursor.take();
      }
    } else if (std::string_view(" \t\r\n\v\f").find(cursor.peek()) != std::string_view::npos) {
      startsLine |= cursor.atLineEnd();
      cursor.take();
    } else {
      Token& token = tokens.emplace_back();
      token.line = cursor.line();
      token.form = cursor.takeToken(token.text);
      token.place = {file, cursor.spanFrom(start)};
      token.followsSpace = followsSpace;
      token.startsLine = startsLine;
      followsSpace = startsLine = false;
      continue;
    }
    followsSpace = true;
  }
  return tokens;
}

std::optional<Token::Form> formOfToken(std::string_view text) {
  Cursor cursor(text, false);
  std::string token;
  const Token::Form form = cursor.takeToken(token);
  return cursor.atEnd() ? std::optional(form) : std::nullopt;
}

bool wouldMerge(char last, char first) {
  return (isWordCharacter(last) && isWordCharacter(first)) || isSignOfTwo(last, first);
}

std::string textOf(TokenRange tokens) {
  std::string text;
  for (const Token& token : tokens) {
    if (token.followsSpace && !text.empty()) text += ' ';
    text += token.text;
  }
  return text;
}

std::string stringToken(std::string_view content) {
  std::string text = "\"";
  for (const char c : content) {
    if (c == '"' || c == '\\') text += '\\';
    text += c;
  }
  return text + '"';
}

}  // namespace trivium::frontend::datalog

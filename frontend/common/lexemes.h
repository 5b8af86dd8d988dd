#pragma once

// From text to tokens. The generated lexers stay small, and so start quickly, because they read
// bytes and know no keywords: every grammar has one token for all words, and the token `Stray` for
// any character that starts nothing else.

#include <antlr4-runtime.h>

#include <mutex>
#include <string_view>
#include <vector>

#include "frontend/common/reporter.h"

namespace trivium::frontend {

struct Lexeme {
  size_t type;
  Span span;
};

/// The tokens of a query. A language adjusts them where a token's type depends on its neighbours.
struct Lexemes : std::vector<Lexeme> {
  /// Outside the list this is no token's type, also for an index that has wrapped below zero.
  size_t typeAt(size_t index) const {
    return index < size() ? (*this)[index].type : antlr4::Token::INVALID_TYPE;
  }
};

/// Shows a lexer each byte as one character, so that its positions are offsets into the text.
class ByteStream final : public antlr4::CharStream {
 public:
  explicit ByteStream(std::string_view text) : text_(text) {}

  void consume() override { ++position_; }
  size_t LA(ssize_t distance) override;
  ssize_t mark() override { return -1; }
  void release(ssize_t /*marker*/) override {}
  size_t index() override { return position_; }
  void seek(size_t index) override { position_ = index; }
  size_t size() override { return text_.size(); }
  std::string getSourceName() const override { return {}; }
  std::string getText(const antlr4::misc::Interval& interval) override;
  std::string toString() const override { return std::string(text_); }

 private:
  std::string_view text_;
  size_t position_ = 0;
};

/// Reads the lexeme after those so far, where the lexer could not.
using Island = std::optional<Lexeme> (*)(const Lexemes& soFar, std::string_view text);

Lexemes readLexemes(antlr4::Lexer& lexer, std::string_view text, Island island);

/// To be held while a lexer or a parser runs. They share caches, and ANTLR's runtimes before 4.10
/// do not guard all of them.
std::unique_lock<std::recursive_mutex> takeTurnAtAntlr();

/// `text` must be well-formed UTF-8.
template <class Lexer>
Lexemes scan(std::string_view text, Island island = nullptr) {
  const auto turn = takeTurnAtAntlr();
  ByteStream bytes(text);
  Lexer lexer(&bytes);
  return readLexemes(lexer, text, island);
}

/// Of all of the reporter's source, if there is no `part`.
template <class Lexer>
Lexemes scanPart(const Reporter& reporter, std::optional<Span> part) {
  const Span span = part.value_or(Span{0, reporter.source().text.size()});
  Lexemes lexemes = scan<Lexer>(reporter.text(span));
  for (Lexeme& lexeme : lexemes) lexeme.span.offset += span.offset;
  return lexemes;
}

/// Keywords are the tokens whose names are all capitals, and are spelt as they are named.
bool isKeyword(std::string_view tokenName);

/// Gives each lexeme of the type `word` that spells a keyword, in any case, that keyword's type.
void markKeywords(Lexemes& lexemes, size_t word, const antlr4::dfa::Vocabulary& vocabulary,
                  const Reporter& reporter);

}  // namespace trivium::frontend

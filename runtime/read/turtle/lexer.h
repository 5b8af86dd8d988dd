#pragma once

#include <string>
#include <string_view>

#include "runtime/read/bytes/text_window.h"
#include "runtime/read/reader.h"
#include "trivium/error.h"

namespace trivium::rt {

constexpr bool isLineBased(Syntax syntax) {
  return syntax == Syntax::NTriples || syntax == Syntax::NQuads;
}

enum class TokenKind {
  Iri,
  PrefixedName,
  Label,
  String,
  AtWord,  ///< A language tag, or a directive such as `@prefix`.
  Carets,
  Number,
  Word,
  TripleStart,  ///< `<<(`
  TripleEnd,
  ReifiedStart,  ///< `<<`
  ReifiedEnd,
  AnnotationStart,  ///< `{|`
  AnnotationEnd,
  Sign,     ///< Any other character.
  LineEnd,  ///< Only in N-Triples and N-Quads.
  End,
};

/// Its text lasts until the next token is read.
struct Token {
  TokenKind kind;
  std::string_view text;

  bool is(char sign) const { return kind == TokenKind::Sign && text.front() == sign; }
};

/// Cuts N-Triples, N-Quads, Turtle or TriG into tokens. Throws SyntaxError for a malformed one.
class Lexer {
 public:
  Lexer(TextWindow& window, Syntax syntax);

  Token next();
  /// What is left of the window, for a caller that reads some of it by other means.
  std::string_view rest() const { return {at_, end_}; }
  void skip(size_t bytes) { start_ = at_ += bytes; }

  // For going on after a mistake. The last token may be one that `next` failed on.
  /// Makes the last token the next one.
  void unread() { at_ = start_; }
  /// Moves to the end of the line on which the last token starts.
  void skipLine();
  /// Moves to where the last token was most likely meant to end.
  void skipMalformedToken();

  /// `piece` lies in the last token.
  [[noreturn]] void fail(std::string_view piece, std::string message, std::string help = {},
                         Failure failure = Failure::Input) const;

 private:
  /// Keeps the line on which the last token starts.
  bool refill();
  /// Tells whether a token follows.
  bool skipSpace();
  TokenKind scanToken();
  std::optional<TokenKind> scanLongBracket();
  void scanIri();
  void scanString();
  void scanCodeEscape();
  void scanLabel();
  TokenKind scanWordOrName();
  void scanNameRest(bool isLocalName);
  bool takeNameCharacter();
  bool takeNameStart();
  bool takeLocalEscape();
  bool takeNumber();
  bool skipToCloser(std::string_view closer);

  TextWindow& window_;
  Syntax syntax_;
  const char* start_;  ///< Of the last token.
  const char* at_;
  const char* end_;
};

/// What stands between the angle brackets of an IRI token, with its escapes resolved.
std::string decodeIri(std::string_view token);

}  // namespace trivium::rt

#include "runtime/read/turtle/recovery.h"

namespace trivium::rt {
namespace {

bool startsDirective(const Token& token) {
  if (token.kind == TokenKind::AtWord)
    return token.text == "@prefix" || token.text == "@base" || token.text == "@version";
  if (token.kind != TokenKind::Word) return false;
  return token.text == "PREFIX" || token.text == "BASE";
}

Token nextWellFormed(Lexer& lexer) {
  while (true) {
    try {
      return lexer.next();
    } catch (const SyntaxError&) {
      lexer.skipMalformedToken();
    }
  }
}

}  // namespace

void skipRestOfStatement(Lexer& lexer, Syntax syntax, StatementPlace place) {
  if (isLineBased(syntax) || place == StatementPlace::BareDirective) return lexer.skipLine();
  lexer.unread();
  bool isInBlock = false;
  for (Token token = nextWellFormed(lexer); token.kind != TokenKind::End;
       token = nextWellFormed(lexer)) {
    if (place == StatementPlace::InGraph) {
      if (token.is('}')) return lexer.unread();
    } else if (token.is('}')) {
      return;
    } else if (token.is('{')) {
      // Read on their own, its triples would end up in the default graph.
      isInBlock = true;
    } else if (startsDirective(token)) {
      return lexer.unread();
    }
    const bool isFullStop = token.is('.') && lexer.rest().find_first_of(" \t\r\n#") == 0;
    if (isFullStop && !isInBlock) return;
  }
}

}  // namespace trivium::rt

#pragma once

#include <span>
#include <string>

#include "runtime/read/turtle/plain_lines.h"
#include "runtime/read/turtle/syntax_check.h"

namespace trivium::rt {

/// Stands before every IRI, prefix and label of the file in what serd reads.
inline constexpr char kNameMark = 'x';

/// IRIs without that mark, by which serd passes on what RDF 1.2 has added.
inline constexpr std::string_view kTripleMark = "t:", kReifiedMark = "r:", kReifierMark = "a:";

/// The text that serd reads: the file's tokens, checked, and respelt around serd 0.30's faults.
///
///   as written            serd would                       it gets
///   1.                    lose the datatype                1 .
///   _:B1  _:b1            merge or refuse the two          _:xB1  _:xb1
///   <base>  true:a        take them for keywords           <xbase>  xtrue:a
///   "a" @en               refuse the space                 "a"@en
///   """a"\n"""            miss an escape after a quote     "a\"\n"
///   <a:\u0020>            refuse it in N-Triples too       <xa:\u005Cu0020>
///
/// It knows only RDF 1.1, so it gets the rest as statements that StatementBuilder puts together.
///
///   <<( s p o )>>          [ <t:> s , p , o ]             in N-Quads:  <t:> . s p o
///   << s p o ~ r >>        [ <r:> s , p , o , r ]
///   o ~ r {| q z |}        o , [ <a:> r ; q z ]
class SerdInput {
 public:
  /// Statements that `plainLines` can read go there instead, unless it is null.
  SerdInput(TextWindow& window, Syntax syntax, PlainLineReader* plainLines)
      : window_(window),
        lexer_(window, syntax),
        syntax_(syntax),
        check_(lexer_, syntax),
        plainLines_(plainLines) {}

  void declare(std::string prefix) { check_.declare(std::move(prefix)); }
  bool& isVersion12() { return check_.isVersion12; }
  /// Tells whether there is a further part. serd keeps the subject and predicate of every line of
  /// N-Quads in memory, so such text comes in parts, each for a parser of its own.
  bool startPart();
  /// Fills all of `page` unless the part ends, since serd takes a short page for the last.
  size_t read(std::span<char> page);

 private:
  bool isPartComplete() const;
  void takeToken();
  void skipStatement(const SyntaxError& error, bool isAtEnd);
  /// Appends what stands for the token in RDF 1.2's syntax, or before it. `place` is what the check
  /// expected. Tells whether that was all.
  bool appendMarks(const Token& token, SyntaxCheck::Next place, bool wasQuoted);
  void append(const Token& token);
  void appendIriToken(std::string_view token);
  void appendLongString(std::string_view content);

  TextWindow& window_;
  Lexer lexer_;
  Syntax syntax_;
  SyntaxCheck check_;
  PlainLineReader* plainLines_;
  TokenKind last_ = TokenKind::LineEnd;
  std::string pending_;
  size_t served_ = 0;
  /// How much of `pending_` serd may see. When reading leniently, only whole statements.
  size_t settled_ = 0;
  size_t tokensInPart_ = 0;
};

}  // namespace trivium::rt

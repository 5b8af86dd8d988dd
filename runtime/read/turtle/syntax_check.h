#pragma once

#include <set>
#include <string>
#include <vector>

#include "runtime/read/turtle/lexer.h"
#include "runtime/read/turtle/recovery.h"

namespace trivium::rt {

/// serd recurses for each open `[` and `(`, so no more than this many may be open at once. They
/// take a little over 1 MiB of stack, and glibc gives a thread 2 MiB or more by default.
inline constexpr size_t kMaxNesting = 2000;

/// Follows the tokens of N-Triples, N-Quads, Turtle or TriG and knows what may come next.
///
/// serd lets some mistakes pass, and cannot say what it expected when it stops. So each token is
/// checked here before serd sees it.
class SyntaxCheck {
 public:
  /// What may come next.
  enum class Next {
    Statement,
    PrefixName,
    DirectiveIri,
    Version,
    Dot,
    GraphName,
    EndOfEmptyGraphName,
    OpenBrace,
    Predicate,
    PredicateOrBrace,    ///< After a subject that could also name a graph.
    PredicateOrBracket,  ///< After `[`.
    PredicateOrEnd,      ///< After a subject that states something itself, as `[ :p :o ]` does.
    PredicateAfterSemicolon,
    Object,  ///< Or in a list, its end.
    LiteralSuffix,
    Datatype,
    AfterObject,
    // Within `<<(` or `<<`
    QuotedSubject,
    QuotedPredicate,
    QuotedObject,
    AfterQuotedObject,
    EndOfEmptyNode,  ///< After `[`, here and in a reifier.
    Reifier,         ///< After `~`.
    AfterReifier,
  };

  SyntaxCheck(const Lexer& lexer, Syntax syntax) : lexer_(lexer), syntax_(syntax) {}

  /// For a prefix, with its colon, that was declared before this text.
  void declare(std::string prefix) { prefixes_.insert(std::move(prefix)); }
  /// Throws SyntaxError if the token cannot follow those before it.
  void take(const Token& token);
  Next next() const { return next_; }
  bool isBetweenStatements() const { return next_ == Next::Statement && open_.empty(); }
  /// The same, or between two statements of a graph.
  bool isAtStatementStart() const { return next_ == Next::Statement; }
  bool isInQuotedTriple() const {
    return closer() == Closer::Triple || closer() == Closer::Reified;
  }
  /// Whether the last token belongs to a directive that names a version.
  bool tookVersion() const { return tookVersion_; }
  /// Forgets the statement that has begun, and tells where it stood.
  StatementPlace abandonStatement();

  /// The text has declared RDF 1.2, and so may not have the literals that only RDF 1.1 allows.
  bool isVersion12 = false;

 private:
  enum class Closer : char {
    None,
    Brace = '}',
    Bracket = ']',
    List = ')',
    Triple = 't',
    Reified = 'r',
    Annotation = 'a'
  };

  struct Open {
    Closer closer;
    /// Where it was opened.
    Next place;
  };

  bool moveTo(Next next) {
    next_ = next;
    return true;
  }
  // These tell whether the token fits.
  bool step(const Token& token);
  bool takeStatementStart(const Token& token);
  bool takeDirectiveStart(const Token& token);
  bool endDirective();
  bool takePredicate(const Token& token);
  bool takeObject(const Token& token);
  bool takeAfterObject(const Token& token);
  bool takeEnd(const Token& token);
  bool takeLiteralSuffix(const Token& token);
  bool takeDatatype(const Token& token);
  bool takeVersion(const Token& token);
  bool takeQuotedNode(const Token& token);
  bool takeReifier(const Token& token);
  bool takeQuotedEnd(const Token& token);
  bool open(const Token& token);
  bool close(bool wasEmpty);
  bool endObject();
  /// After a term that stood at this place within a quoted triple, or a reifier.
  bool endPart(Next place);
  bool isIri(const Token& token) const;
  bool isPredicate(const Token& token) const;
  bool isNode(const Token& token) const { return token.kind == TokenKind::Label || isIri(token); }

  Closer closer() const { return open_.empty() ? Closer::None : open_.back().closer; }
  bool mayOpenGraph() const { return syntax_ == Syntax::TriG && open_.empty(); }
  std::string expected() const;

  const Lexer& lexer_;
  Syntax syntax_;
  Next next_ = Next::Statement;
  Next placeOfEmptyNode_ = Next::Statement;
  bool directiveNeedsDot_ = false;
  bool tookVersion_ = false;
  std::string newPrefix_;  ///< Counts once its directive is complete.
  std::vector<Open> open_;
  std::set<std::string, std::less<>> prefixes_;  ///< With their colons.
};

}  // namespace trivium::rt

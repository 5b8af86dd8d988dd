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
  SyntaxCheck(const Lexer& lexer, Syntax syntax) : lexer_(lexer), syntax_(syntax) {}

  /// For a prefix, with its colon, that was declared before this text.
  void declare(std::string prefix) { prefixes_.insert(std::move(prefix)); }
  /// Throws SyntaxError if the token cannot follow those before it.
  void take(const Token& token);
  bool isBetweenStatements() const { return next_ == Next::Statement && open_.empty(); }
  /// The same, or between two statements of a graph.
  bool isAtStatementStart() const { return next_ == Next::Statement; }
  /// Forgets the statement that has begun, and tells where it stood.
  StatementPlace abandonStatement();

 private:
  enum class Next {
    Statement,
    PrefixName,
    DirectiveIri,
    Dot,
    GraphName,
    EndOfEmptyGraphName,
    OpenBrace,
    Predicate,
    PredicateOrBrace,    ///< After a subject that could also name a graph.
    PredicateOrBracket,  ///< After `[`.
    PredicateOrEnd,      ///< After a subject in `[` and `]` that has predicates of its own.
    PredicateAfterSemicolon,
    Object,  ///< Or in a list, its end.
    LiteralSuffix,
    Datatype,
    AfterObject,
  };

  struct Open {
    char closer;
    bool isSubject;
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
  bool open(const Token& token, bool isSubject);
  bool close(bool wasEmpty);
  bool endObject();
  bool isIri(const Token& token) const;
  bool isNode(const Token& token) const { return token.kind == TokenKind::Label || isIri(token); }

  char closer() const { return open_.empty() ? '\0' : open_.back().closer; }
  bool mayOpenGraph() const { return syntax_ == Syntax::TriG && open_.empty(); }
  std::string expected() const;

  const Lexer& lexer_;
  Syntax syntax_;
  Next next_ = Next::Statement;
  bool directiveNeedsDot_ = false;
  std::string newPrefix_;  ///< Counts once its directive is complete.
  std::vector<Open> open_;
  std::set<std::string, std::less<>> prefixes_;  ///< With their colons.
};

}  // namespace trivium::rt

#pragma once

// Runs a generated parser. It stops at the first mistake, which syntax_error.h puts into words.

#include <antlr4-runtime.h>

#include "frontend/common/lexemes.h"
#include "frontend/common/syntax_error.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend {

Span spanOf(const antlr4::Token* token);
Span spanOf(antlr4::tree::TerminalNode* node);
Span spanOf(antlr4::ParserRuleContext* rule);

/// What a prepared parser throws when it cannot go on.
struct ParserStopped {
  size_t lexeme;
};

/// Fails if brackets nest deeper than a recursive parser may go.
void checkNesting(const Reporter& reporter, const Lexemes& lexemes);
std::vector<std::unique_ptr<antlr4::Token>> tokensOf(const Lexemes& lexemes);
/// Makes `parser` silent and quick, and lets it throw ParserStopped.
void prepare(antlr4::Parser& parser);

class CancellableTokens final : public antlr4::CommonTokenStream {
 public:
  CancellableTokens() : CommonTokenStream(nullptr) {}

  void consume() override {
    checkpoint();
    CommonTokenStream::consume();
  }
};

/// Owns a parser and the tree that it builds.
template <class Parser>
class Parsing {
 public:
  /// `adjust` is given the lexemes and the parser's vocabulary, before the parser sees any.
  template <class Adjust>
  Parsing(const Reporter& reporter, Lexemes lexemes, const Adjust& adjust)
      : reporter_(reporter), lexemes_(std::move(lexemes)), parser_(nullptr) {
    adjust(lexemes_, parser_.getVocabulary());
    checkNesting(reporter, lexemes_);
    tokens_.setTokenSource(&source_.emplace(tokensOf(lexemes_)));
    prepare(parser_);
    parser_.setTokenStream(&tokens_);
  }

  /// Once: parses all of the text by `rule`, whose number is `ruleIndex`.
  template <class Tree>
  Tree* run(Tree* (Parser::*rule)(), size_t ruleIndex, const Wording& wording) {
    const auto turn = std::move(turn_);
    try {
      return (parser_.*rule)();
    } catch (const ParserStopped& stopped) {
      failOnSyntax(reporter_, lexemes_, stopped.lexeme, {parser_, ruleIndex, wording});
    }
  }

 private:
  std::unique_lock<std::recursive_mutex> turn_ = takeTurnAtAntlr();
  const Reporter& reporter_;
  Lexemes lexemes_;
  std::optional<antlr4::ListTokenSource> source_;
  CancellableTokens tokens_;
  Parser parser_;
};

}  // namespace trivium::frontend

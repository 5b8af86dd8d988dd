#include "frontend/common/parsing.h"

#include <fmt/core.h>

#include "frontend/common/limits.h"

namespace trivium::frontend {
namespace {

class StopAtFirstMistake final : public antlr4::DefaultErrorStrategy {
 public:
  void sync(antlr4::Parser* /*parser*/) override {}
  antlr4::Token* recoverInline(antlr4::Parser* parser) override { stop(*parser); }
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& /*e*/) override {
    stop(*parser);
  }

 private:
  [[noreturn]] static void stop(antlr4::Parser& parser) {
    throw ParserStopped{parser.getCurrentToken()->getTokenIndex()};
  }
};

}  // namespace

Span spanOf(const antlr4::Token* token) {
  checkpoint();
  return {token->getStartIndex(), token->getStopIndex() + 1 - token->getStartIndex()};
}

Span spanOf(antlr4::tree::TerminalNode* node) { return spanOf(node->getSymbol()); }

Span spanOf(antlr4::ParserRuleContext* rule) {
  return between(spanOf(rule->getStart()), spanOf(rule->getStop()));
}

void checkNesting(const Reporter& reporter, const Lexemes& lexemes) {
  size_t depth = 0;
  for (const Lexeme& lexeme : lexemes) {
    const std::string_view text = reporter.text(lexeme.span);
    if (closesBracket(text) && depth > 0) --depth;
    if (opensBracket(text) && ++depth > kDeepestNesting) {
      reporter.exceedLimit(
          lexeme.span,
          fmt::format("the nesting of brackets is deeper than the limit of {}", kDeepestNesting),
          "write the query with fewer levels");
    }
  }
}

std::vector<std::unique_ptr<antlr4::Token>> tokensOf(const Lexemes& lexemes) {
  std::vector<std::unique_ptr<antlr4::Token>> tokens;
  tokens.reserve(lexemes.size() + 1);
  const auto add = [&](const Lexeme& lexeme) {
    checkpoint();
    auto token = std::make_unique<antlr4::CommonToken>(lexeme.type);
    token->setStartIndex(lexeme.span.offset);
    token->setStopIndex(lexeme.span.offset + lexeme.span.length - 1);
    tokens.push_back(std::move(token));
  };
  for (const Lexeme& lexeme : lexemes) add(lexeme);
  add({antlr4::Token::EOF, endOf(lexemes)});
  return tokens;
}

void prepare(antlr4::Parser& parser) {
  parser.removeErrorListeners();
  parser.setErrorHandler(std::make_shared<StopAtFirstMistake>());
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
}

}  // namespace trivium::frontend

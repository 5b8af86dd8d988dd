#include "frontend/common/lexemes.h"

#include <algorithm>
#include <map>

#include "frontend/common/characters.h"
#include "support/control/checkpoint.h"
#include "support/text.h"

namespace trivium::frontend {
namespace {

size_t typeNamed(const antlr4::dfa::Vocabulary& vocabulary, std::string_view name) {
  for (size_t type = 1; type <= vocabulary.getMaxTokenType(); ++type) {
    if (vocabulary.getSymbolicName(type) == name) return type;
  }
  return antlr4::Token::INVALID_TYPE;
}

}  // namespace

size_t ByteStream::LA(ssize_t distance) {
  const size_t at = position_ + (distance > 0 ? distance - 1 : distance);
  return at < text_.size() ? static_cast<unsigned char>(text_[at]) : antlr4::IntStream::EOF;
}

std::string ByteStream::getText(const antlr4::misc::Interval& interval) {
  return std::string(text_.substr(interval.a, interval.length()));
}

std::unique_lock<std::recursive_mutex> takeTurnAtAntlr() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

Lexemes readLexemes(antlr4::Lexer& lexer, std::string_view text, Island island) {
  const antlr4::dfa::Vocabulary& vocabulary = lexer.getVocabulary();
  const size_t stray = typeNamed(vocabulary, "Stray");
  const std::array freeText = {typeNamed(vocabulary, "String"), typeNamed(vocabulary, "Iri"),
                               typeNamed(vocabulary, "BareIri")};
  Lexemes lexemes;
  for (auto token = lexer.nextToken(); token->getType() != antlr4::Token::EOF;
       token = lexer.nextToken()) {
    checkpoint();
    const size_t start = token->getStartIndex();
    Lexeme lexeme{token->getType(), {start, token->getStopIndex() + 1 - start}};
    // To the lexer every byte beyond ASCII is a letter.
    if (std::count(freeText.begin(), freeText.end(), lexeme.type) == 0) {
      if (const auto foreign = findForeignCharacter(text.substr(start, lexeme.span.length))) {
        lexeme = {stray, {start + foreign->offset, foreign->length}};
      }
    }
    lexemes.push_back(lexeme);
    if (lexeme.type == stray) break;  // No parser gets past it.
    if (const auto next = island ? island(lexemes, text) : std::nullopt) {
      lexemes.push_back(*next);
      lexer.getInputStream()->seek(next->span.offset + next->span.length);
    }
  }
  return lexemes;
}

bool isKeyword(std::string_view tokenName) {
  return !tokenName.empty() && asciiUpper(tokenName) == tokenName;
}

void markKeywords(Lexemes& lexemes, size_t word, const antlr4::dfa::Vocabulary& vocabulary,
                  const Reporter& reporter) {
  std::map<std::string, size_t> keywords;
  for (size_t type = 1; type <= vocabulary.getMaxTokenType(); ++type) {
    std::string name(vocabulary.getSymbolicName(type));
    if (isKeyword(name)) keywords.emplace(std::move(name), type);
  }
  for (Lexeme& lexeme : lexemes) {
    if (lexeme.type != word) continue;
    const auto found = keywords.find(asciiUpper(reporter.text(lexeme.span)));
    if (found != keywords.end()) lexeme.type = found->second;
  }
}

}  // namespace trivium::frontend

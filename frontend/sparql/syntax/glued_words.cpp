#include "frontend/sparql/syntax/glued_words.h"

#include <algorithm>
#include <set>

#include "frontend/sparql/syntax/builder.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

class WordSplitter {
 public:
  WordSplitter(const antlr4::dfa::Vocabulary& vocabulary, const Reporter& reporter)
      : reporter_(reporter) {
    for (size_t type = 1; type <= vocabulary.getMaxTokenType(); ++type) {
      std::string name(vocabulary.getSymbolicName(type));
      if (isKeyword(name)) keywords_.insert(std::move(name));
    }
  }

  /// Empty unless the word can be cut. `after` is the text that follows it.
  std::vector<Lexeme> piecesOf(Span word, std::string_view after) const {
    std::vector<Lexeme> pieces;
    std::string last;
    for (Span rest = word; rest.length > 0;) {
      const std::string text = asciiUpper(reporter_.text(rest));
      Lexeme piece{Parser::Word, rest};
      if (const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size())) {
        // The number would go on beyond the word.
        if (digits == text.size() && after.size() > 1 && after[0] == '.' && isDigit(after[1]))
          return {};
        piece = {Parser::Integer, {rest.offset, digits}};
      } else if (!mayPrecedeCall(last) || !isFunctionName(text)) {
        piece.span.length = keywordLength(text);
      }
      const std::string next = text.substr(0, piece.span.length);
      if (next.empty() || !mayFollow(last, next)) return {};
      pieces.push_back(piece);
      last = next;
      rest = {rest.offset + next.size(), rest.length - next.size()};
    }
    return pieces;
  }

 private:
  static bool isDigit(char c) { return c >= '0' && c <= '9'; }

  static bool mayPrecedeCall(std::string_view keyword) {
    return keyword == "FILTER" || keyword == "HAVING" || keyword == "BY" || keyword == "DISTINCT";
  }

  /// Keeps an unknown function such as `asin` in one piece, for the message about it.
  static bool mayFollow(std::string_view keyword, std::string_view next) {
    if (keyword == "A") return next == "TRUE" || next == "FALSE" || isDigit(next.front());
    return keyword != "AS" && keyword != "IN";
  }

  /// Of the longest that `text` starts with.
  size_t keywordLength(std::string_view text) const {
    size_t length = 0;
    for (const std::string& keyword : keywords_) {
      if (text.starts_with(keyword)) length = std::max(length, keyword.size());
    }
    return length;
  }

  const Reporter& reporter_;
  std::set<std::string> keywords_;
};

}  // namespace

void splitGluedWords(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary,
                     const Reporter& reporter) {
  constexpr size_t kLongestWord = 256;
  const auto mayBeGlued = [&](const Lexeme& each) {
    return each.type == Parser::Word && each.span.length <= kLongestWord &&
           !isFunctionName(reporter.text(each.span));
  };
  if (std::ranges::none_of(lexemes, mayBeGlued)) return;
  const WordSplitter splitter(vocabulary, reporter);
  Lexemes apart;
  for (const Lexeme& lexeme : lexemes) {
    const Span span = lexeme.span;
    std::vector<Lexeme> pieces;
    if (mayBeGlued(lexeme))
      pieces = splitter.piecesOf(span, reporter.text({span.offset + span.length, 2}));
    if (pieces.empty()) pieces.push_back(lexeme);
    apart.insert(apart.end(), pieces.begin(), pieces.end());
  }
  lexemes = std::move(apart);
  markKeywords(lexemes, Parser::Word, vocabulary, reporter);
}

}  // namespace trivium::frontend::sparql

#include "frontend/sparqal/scan.h"

#include "frontend/common/bounds.h"
#include "frontend/sparql/syntax/syntax.h"
#include "support/text.h"

namespace trivium::frontend::sparqal {
namespace {

using Parser = sparql::SparqlParser;

/// Must come before keywords are marked, as a name may spell one.
void markNames(Lexemes& lexemes, const Reporter& reporter) {
  const auto textAt = [&](size_t at) {
    return at < lexemes.size() ? asciiUpper(reporter.text(lexemes[at].span)) : "";
  };
  for (size_t at = 0; at < lexemes.size(); ++at) {
    if (lexemes[at].type != Parser::Word) continue;
    const std::string word = textAt(at);
    size_t name = at + 1;
    if (word == "LET") {
      if (textAt(name) == "GRAPH" && textAt(name + 1) != "=") continue;
    } else if (word == "QVALUES" || word == "FIXPOINT" || word == "RETURN") {
      if (word == "QVALUES") lexemes[at].type = Parser::QValues;
      if (textAt(name) == "(") ++name;
    } else {
      continue;
    }
    if (lexemes.typeAt(name) == Parser::Word) lexemes[name].type = Parser::TableName;
  }
}

/// Inside a query the same two signs compare with a negative number.
void markArrows(Lexemes& lexemes, const Reporter& reporter) {
  Lexemes marked;
  size_t depthInQuery = 0;
  for (size_t at = 0; at < lexemes.size(); ++at) {
    Lexeme lexeme = lexemes[at];
    const std::string_view text = reporter.text(lexeme.span);
    if (opensBracket(text) && lexemes.typeAt(at - 1) != Parser::DO) ++depthInQuery;
    if (closesBracket(text) && depthInQuery > 0) --depthInQuery;
    if (depthInQuery == 0 && text == "<" && at + 1 < lexemes.size()) {
      const Span both = between(lexeme.span, lexemes[at + 1].span);
      if (reporter.text(both) == "<-") {
        lexeme = {Parser::Arrow, both};
        ++at;
      }
    }
    marked.push_back(lexeme);
  }
  lexemes = std::move(marked);
}

/// Whatever stands in place of the number, the message should speak of TIMES.
void checkCounts(const Lexemes& lexemes, const Reporter& reporter) {
  for (size_t at = 0; at < lexemes.size(); ++at) {
    const size_t opener = lexemes.typeAt(at - 2);
    if (lexemes[at].type != Parser::TIMES || (opener != Parser::UNTIL && opener != Parser::WHILE))
      continue;
    const Span count = at + 1 < lexemes.size() ? lexemes[at + 1].span : endOf(lexemes);
    if (lexemes.typeAt(at + 1) != Parser::Integer || countOf(reporter.text(count)) == 0) {
      reporter.fail(count, "TIMES needs a whole number of at least 1",
                    "the body of a loop runs at least once; write for instance `TIMES 10`");
    }
  }
}

}  // namespace

Lexemes scanProcedure(const Reporter& reporter) {
  constexpr std::string_view kArrow = "←";
  const std::string_view text = reporter.source().text;
  Lexemes lexemes;
  const auto addPart = [&](size_t from, size_t to) {
    for (Lexeme lexeme : sparql::scanSparql(text.substr(from, to - from))) {
      lexeme.span.offset += from;
      lexemes.push_back(lexeme);
    }
  };
  // The lexer stops at the arrow, and loses a name that stands right before it.
  addPart(0, text.size());
  while (!lexemes.empty() && reporter.text(lexemes.back().span) == kArrow) {
    const Span arrow = lexemes.back().span;
    lexemes.pop_back();
    addPart(endOf(lexemes).offset, arrow.offset);
    lexemes.push_back({Parser::Arrow, arrow});
    const size_t count = lexemes.size();
    addPart(arrow.offset + arrow.length, text.size());
    if (lexemes.size() == count) break;
  }
  return lexemes;
}

void markProcedure(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary,
                   const Reporter& reporter) {
  markNames(lexemes, reporter);
  sparql::markWords(lexemes, vocabulary, Language::Sparqal, reporter);
  markArrows(lexemes, reporter);
  checkCounts(lexemes, reporter);
}

}  // namespace trivium::frontend::sparqal

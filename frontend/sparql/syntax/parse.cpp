#include "frontend/sparql/syntax/parse.h"

#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/syntax/syntax.h"

namespace trivium::frontend::sparql {

Request parse(const Reporter& reporter, Names& names) {
  const auto adjust = [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary) {
    markWords(lexemes, vocabulary, Language::Sparql, reporter);
  };
  Parsing<Parser> parsing(reporter, scanSparql(reporter.source().text), adjust);
  return Builder(reporter, names)
      .request(parsing.run(&Parser::request, Parser::RuleRequest, withSparqlPhrases({})));
}

}  // namespace trivium::frontend::sparql

#include "frontend/sparql/parse.h"

#include "frontend/sparql/builder.h"
#include "frontend/sparql/syntax.h"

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

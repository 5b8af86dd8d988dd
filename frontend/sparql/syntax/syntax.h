#pragma once

// What the languages of Sparql.g4 have in common on their way to its parser.

#include <SparqlParser.h>

#include "frontend/common/lexemes.h"
#include "frontend/common/syntax_error.h"
#include "frontend/frontend.h"

namespace trivium::frontend::sparql {

/// `wording`, with SPARQL's phrases where it has none of its own.
Wording withSparqlPhrases(Wording wording);

/// `text` must be well-formed UTF-8.
Lexemes scanSparql(std::string_view text);

/// Gives words the types of the keywords of `language`, and of function names.
void markWords(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary, Language language,
               const Reporter& reporter);

}  // namespace trivium::frontend::sparql

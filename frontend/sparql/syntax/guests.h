#pragma once

// Queries in other languages, as patterns: `RDFPATH { … }` and `TRIAL { … }`.

#include "frontend/common/lexemes.h"
#include "frontend/common/names.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

/// The braces after one of the two words, with all that is in them. An Island.
std::optional<Lexeme> scanGuest(const Lexemes& lexemes, std::string_view text);

/// Its variables have no values yet.
Guest parseGuest(Span keyword, Span braces, Names& names);

}  // namespace trivium::frontend::sparql

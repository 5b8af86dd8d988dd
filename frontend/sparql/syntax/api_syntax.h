#pragma once

// The two parts of a call to a JSON API that SPARQL's lexer cannot read: the URL's template, which
// holds braces, and the list of navigations, in which `$name` is no variable.

#include "frontend/common/lexemes.h"
#include "support/external_call.h"

namespace trivium::frontend::sparql {

/// The Template or the Navigations that follow the `lexemes` of `text`, if either does.
std::optional<Lexeme> scanApiPart(const Lexemes& lexemes, std::string_view text);

std::vector<JsonPath> parseNavigations(const Reporter& reporter, Span span);

}  // namespace trivium::frontend::sparql

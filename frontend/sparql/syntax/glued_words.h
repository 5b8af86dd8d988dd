#pragma once

#include "frontend/common/lexemes.h"

namespace trivium::frontend::sparql {

/// SPARQL needs no space after a keyword, as in `FILTERsameTerm(1, 1)` or `LIMIT1`, but the lexer
/// takes all of that for one word. Cuts each word that is no keyword or function, yet consists of
/// nothing but keywords, numbers and a function's name.
void splitGluedWords(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary,
                     const Reporter& reporter);

}  // namespace trivium::frontend::sparql

#pragma once

// The tokens that a procedure has besides SPARQL's. Its lexer knows none of them.

#include "frontend/common/lexemes.h"

namespace trivium::frontend::sparqal {

/// The lexemes of the reporter's source, in which each `←` is an Arrow.
Lexemes scanProcedure(const Reporter& reporter);

/// Gives their types to keywords, to the names of tables, which may be any word, and to `<-`.
void markProcedure(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary,
                   const Reporter& reporter);

}  // namespace trivium::frontend::sparqal

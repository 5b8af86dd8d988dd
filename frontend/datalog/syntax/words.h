#pragma once

#include "frontend/common/syntax_error.h"

namespace trivium::frontend::datalog {

/// Drops annotations, makes one lexeme of each directive, and refuses what is not supported.
void settleWords(Lexemes& lexemes, const Reporter& reporter);

Wording syntaxWording();

}  // namespace trivium::frontend::datalog

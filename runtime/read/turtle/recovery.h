#pragma once

#include "runtime/read/turtle/lexer.h"

namespace trivium::rt {

/// Where a mistake was met.
enum class StatementPlace {
  TopLevel,
  InGraph,
  /// In `PREFIX` or `BASE`, which no dot ends.
  BareDirective,
};

/// Moves the lexer past the rest of a bad statement, starting with the last token that it gave or
/// failed on. A statement ends with its line in N-Triples and N-Quads. Otherwise it ends with a
/// dot before a space, before a directive or the brace that closes its graph, or with the whole
/// block that it opens.
void skipRestOfStatement(Lexer& lexer, Syntax syntax, StatementPlace place);

}  // namespace trivium::rt

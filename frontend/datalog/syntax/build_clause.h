#pragma once

#include <DatalogParser.h>

#include "frontend/common/reporter.h"
#include "frontend/datalog/syntax/ast.h"

namespace trivium::frontend::datalog {

ast::Clause buildClause(DatalogParser::ClauseContext* tree, const Reporter& reporter);
ast::Name buildName(DatalogParser::NameContext* tree, const Reporter& reporter);
/// The token's text, or the content of a string.
ast::Name buildName(const antlr4::Token* token, const Reporter& reporter);

}  // namespace trivium::frontend::datalog

#pragma once

#include "frontend/common/reporter.h"
#include "frontend/datalog/syntax/ast.h"

namespace trivium::frontend::datalog {

/// Parses the reporter's text, which is preprocessed.
ast::Program parse(const Reporter& reporter);

}  // namespace trivium::frontend::datalog

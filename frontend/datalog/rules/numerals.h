#pragma once

#include "frontend/common/reporter.h"
#include "frontend/datalog/checked.h"
#include "frontend/datalog/syntax/ast.h"

namespace trivium::frontend::datalog {

/// The value of a numeric constant as a number, an unsigned or a float. Fails if it does not fit.
Bits bitsOf(const ast::Name& numeral, TypeId type, const Reporter& reporter);

}  // namespace trivium::frontend::datalog

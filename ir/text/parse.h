#pragma once

#include "ir/algebra.h"
#include "trivium/source.h"

namespace trivium::ir {

struct Program;

/// Reads what ir/text/print.h writes; a line that starts with `#` is a comment. Throws Error unless
/// the query passes the verifier.
Query parse(const Source& source);
Program parseProgram(const Source& source);

}  // namespace trivium::ir

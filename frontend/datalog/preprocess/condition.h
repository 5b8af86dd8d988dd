#pragma once

#include "frontend/datalog/preprocess/macros.h"

namespace trivium::frontend::datalog {

/// Evaluates the condition of an `#if` or `#elif` in signed integers of 64 bits, which wrap.
/// `line` starts with the directive's name.
bool holds(TokenRange line, Macros& macros, const Listing& listing);

}  // namespace trivium::frontend::datalog

#pragma once

#include "frontend/datalog/flatten/loose.h"
#include "frontend/datalog/rules/typing.h"

namespace trivium::frontend::datalog {

/// The draft with its variables numbered, its constants parsed and its overloads chosen.
LooseRule resolve(const Draft& draft, const TermTypes& types, const Context& context);

}  // namespace trivium::frontend::datalog

#pragma once

// The names of functions and aggregates.

#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

/// In any case, as `COUNT` or `group_concat`.
std::optional<Reducer> aggregateSpelt(std::string_view word);
std::optional<Function> functionSpelt(std::string_view word);
/// Whether it is one or the other.
bool isFunctionName(std::string_view word);
/// Every word that may stand before a parenthesis where a call may.
std::vector<std::string> callableWords();
/// How many arguments the query writes, which for two functions is not what the IR takes.
std::pair<size_t, size_t> argumentRange(Function function);

/// A call of one of the functions that have an IRI, in terms of SPARQL's own. Absent, and with the
/// arguments as they were, if no such function takes that many.
std::optional<Expression> callOfIri(const Term& function, std::vector<Expression>& arguments,
                                    Span span);

/// Unlike an initializer list, this moves the operands, and so keeps long chains linear.
template <class... Operands>
Expression applied(Function function, Span span, Operands... operands) {
  Call call{.function = function};
  (call.arguments.push_back(std::move(operands)), ...);
  return {std::move(call), span};
}

}  // namespace trivium::frontend::sparql

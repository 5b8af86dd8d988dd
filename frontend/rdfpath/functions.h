#pragma once

// The functions of RDFPath: those that test a term, and those that shape the result.

#include <string_view>
#include <vector>

#include "frontend/rdfpath/query.h"

namespace trivium::frontend::rdfpath {

/// The call of the filter function at `name`, as a condition on kTested. Each argument is a string.
Expr filterFunction(const Reporter& reporter, Span name, const std::vector<Expr>& arguments);

/// Whether `term` is a valid number other than NaN.
Expr isOrderedNumber(const Expr& term);

/// Whether it is a result function that a repetition's bounds could be the arguments of.
bool mayTakeNumbers(std::string_view name);

struct ResultCall {
  Span name;
  /// Whole numbers.
  std::vector<Span> arguments;
  std::optional<Span> word;
  std::optional<Cost> cost;
};

/// Enters `calls` in `query`, if each may follow the one before.
void addResultFunctions(Query& query, const std::vector<ResultCall>& calls,
                        const Reporter& reporter);

}  // namespace trivium::frontend::rdfpath

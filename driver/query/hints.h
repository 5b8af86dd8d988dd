#pragma once

#include <vector>

#include "frontend/mention.h"
#include "runtime/store/dataset.h"
#include "trivium/error.h"

namespace trivium {

/// A warning for each thing that a query mentions and the data lacks, with the nearest that it has.
/// Under entailment, a predicate that the rules may derive gets none. The work follows the query
/// and not the data: what a bounded search cannot settle gets no warning.
std::vector<Diagnostic> hintsFor(const std::vector<frontend::Mention>& mentions,
                                 const Source& source, const rt::Dataset& data, bool isEntailed);

}  // namespace trivium

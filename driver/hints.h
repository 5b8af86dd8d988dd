#pragma once

#include <set>
#include <vector>

#include "ir/algebra.h"
#include "runtime/store/dataset.h"
#include "support/diagnostic.h"

namespace trivium {

/// A warning for each predicate that the plan names and the data lacks, with the nearest it has.
std::vector<Diagnostic> unknownPredicates(const ir::Plan& plan, const rt::Dataset& data);
std::vector<Diagnostic> unknownPredicates(const std::set<Term>& predicates,
                                          const rt::Dataset& data);

}  // namespace trivium

#pragma once

#include <set>
#include <vector>

#include "ir/algebra.h"
#include "runtime/store/dataset.h"
#include "trivium/error.h"

namespace trivium {

/// Those that its scans name.
std::set<Term> predicatesOf(const ir::Plan& plan);
/// A warning for each predicate that the data lacks, with the nearest it has. Under entailment, one
/// that the rules may derive gets none.
std::vector<Diagnostic> unknownPredicates(const std::set<Term>& predicates, const rt::Dataset& data,
                                          bool isEntailed);

}  // namespace trivium

#pragma once

// Triple terms in plans. Functions take them apart. Those of the data also have an index, which
// reads as a graph that links each to its parts.

#include <array>

#include "ir/algebra.h"

namespace trivium::ir {

inline constexpr std::array kPartFunctions = {Function::Subject, Function::Predicate,
                                              Function::Object};

/// The rows in which `triple` holds a triple term, with its parts in these new columns.
Plan withPartsOf(Plan rows, const Var& triple, const std::array<Var, 3>& parts);

/// Each triple term of the data, with its part at this position.
Plan scanOfParts(const Var& triple, size_t position, Operand part);
/// Whether it is such a scan, whose subjects are no nodes.
bool readsTripleTerms(const Scan& scan);

}  // namespace trivium::ir

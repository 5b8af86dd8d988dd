#pragma once

// Which registers operators write and read.

#include <span>

#include "plan/program.h"

namespace trivium::plan {

/// Those that the operators after it can read.
ir::VarSet registersSetBy(const Operator& op);

/// The expressions of the operator itself, without those of operators that are nested in it.
std::vector<Expr> expressionsOf(const Operator& op);

/// Those that `chain` and then `results` read, and that must be set before.
ir::VarSet registersNeededBy(std::span<const Operator> chain,
                             const std::vector<Expr>& results = {});

/// Whether running the chain again with the same registers gives the same rows, and changes
/// nothing.
bool isRepeatable(std::span<const Operator> chain);

}  // namespace trivium::plan

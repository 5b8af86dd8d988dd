#pragma once

// Derives all that rules infer of the default graph, and makes its saturated partitions hold that.

#include "codegen/jit.h"
#include "ir/rules/strata.h"
#include "runtime/store/dataset.h"
#include "trivium/run_control.h"

namespace trivium {

/// What deriving needs besides the data.
struct Deriving {
  rt::ThreadPool& pool;
  codegen::Jit& jit;
  RunControl& control;
};

void inferAfresh(rt::Dataset& data, const ir::rules::RuleSet& set, const Deriving& with);
/// The data must have the terms of OWL's rules. Returns the inconsistencies.
std::vector<Diagnostic> entailOwlAfresh(rt::Dataset& data, const Deriving& with);

}  // namespace trivium

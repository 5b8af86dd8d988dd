#pragma once

// The rules of RDFS on their way through the compiler.

#include "codegen/jit.h"
#include "ir/entail/rules.h"
#include "runtime/store/dataset.h"
#include "trivium/run_control.h"

namespace trivium {

/// It serves any data.
plan::Program programFor(ir::rdfs::Derivation derivation);

/// As `saturateAfresh`.
void saturateByJit(rt::Dataset& data, const std::vector<rt::TermId>& graphs, rt::ThreadPool& pool,
                   codegen::Jit& jit, RunControl& control);

}  // namespace trivium

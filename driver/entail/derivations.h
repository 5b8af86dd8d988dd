#pragma once

// The rules of RDFS on their way through the compiler.

#include <memory>

#include "codegen/jit.h"
#include "ir/entail/rules.h"
#include "runtime/store/dataset.h"
#include "support/run_control.h"

namespace trivium {

/// It serves any data.
plan::Program programFor(ir::rdfs::Derivation derivation);

/// As `saturate`. The JIT is made if there is none and some rule has to run.
void saturateByJit(rt::Dataset& data, rt::ThreadPool& pool, std::shared_ptr<codegen::Jit>& jit,
                   RunControl& control);

}  // namespace trivium

#pragma once

#include "driver/entail/owl/closure.h"
#include "ir/algebra.h"

namespace trivium::owl {

/// What to run on the closure's data, so that `query` sees each triple under all equal terms. A
/// constant becomes its representative, and a variable is joined with the members of its group.
ir::Query expanded(ir::Query query, const Closure& closure);

/// Only the default graph is entailed, so to answer from another would hide what is missing.
void refuseNamedGraphs(const ir::Query& query, const rt::Dataset& data);

/// `what`, such as "an executable", has no compiler at hand when it meets the ontology.
[[noreturn]] void refuseWithoutJit(std::string_view what);

}  // namespace trivium::owl

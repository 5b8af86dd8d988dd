#pragma once

#include "driver/entail/owl/closure.h"
#include "ir/algebra.h"

namespace trivium::owl {

/// What to run on the closure's data, so that `query` sees each triple under all equal terms. A
/// constant becomes its representative, and a variable is joined with the members of its group.
ir::Query expanded(ir::Query query, const Closure& closure);

/// The named graphs and the merges that a query reads.
Scopes scopesOf(const ir::Query& query);
/// What to run on data in which `closeScopes` has closed these, and found equal terms or not.
ir::Query onClosedScopes(ir::Query query, const Scopes& scopes, bool haveEquals);

/// `what`, such as "Spark", cannot merge equal terms between the turns of the rules.
[[noreturn]] void refuseWithoutJit(std::string_view what);

}  // namespace trivium::owl

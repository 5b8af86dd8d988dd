#pragma once

#include "frontend/frontend.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

/// Enforces SPARQL's rules on assignments and aggregates, and warns of likely slips.
void checkScopes(const Request& request, Reporter& reporter);
void checkScopes(const RecursiveQuery& query, Reporter& reporter);

/// Warns if `call` is a REGEX or a REPLACE whose constant arguments let it never have a value.
void checkPattern(const Call& call, const Options& options, Reporter& reporter);

/// A part of `checkScopes`.
void checkServices(const Query& query, const Reporter& reporter);

/// Refuses clauses that are out of order or might never reach a fixpoint.
void checkRecursion(const RecursiveQuery& query, const Reporter& reporter);

/// What to tell the user if the clause's MAXRECURSION ends it while it grows. Nothing if the clause
/// plainly converges, as the bound then says what the user wants.
std::optional<Diagnostic> warningAtBound(const Clause& clause, const Reporter& reporter);

/// Whether the body of `clause` reads the graph that it defines.
bool isRecursive(const Clause& clause);

}  // namespace trivium::frontend::sparql

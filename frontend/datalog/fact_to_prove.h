#pragma once

// The fact that a proof is asked for. It is read with the program, whose names and types it needs.

#include "frontend/datalog/rules/typing.h"

namespace trivium::frontend::datalog {

/// Removes the last clause, which must be all of `piece` and have no body.
ast::Clause takeFactToProve(ast::Program& written, const Source& piece, const Listing& listing);

std::vector<Term> rowOf(const ast::Clause& fact, const Context& context);

/// `program` must be flat.
RelationId relationOf(const ast::Clause& fact, const Program& program, const Reporter& reporter);

}  // namespace trivium::frontend::datalog

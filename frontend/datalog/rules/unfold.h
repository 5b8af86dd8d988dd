#pragma once

#include "frontend/datalog/declare/relations.h"
#include "frontend/datalog/rules/draft.h"

namespace trivium::frontend::datalog {

/// A draft for each head that is not overridden and each alternative of the body.
std::vector<Draft> unfold(const ast::Clause& clause, const Scope& scope, const Relations& relations,
                          const Reporter& reporter);

}  // namespace trivium::frontend::datalog

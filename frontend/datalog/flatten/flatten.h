#pragma once

#include "frontend/datalog/declare/relations.h"
#include "frontend/datalog/flatten/loose.h"

namespace trivium::frontend::datalog {

/// Expands inline relations, checks that all rules are grounded, and gives `program` its relations
/// and its rules. An inline relation that cannot be expanded somewhere becomes an ordinary one.
/// `rules` has those of each relation.
void flatten(std::vector<std::vector<LooseRule>> rules, Relations relations,
             const Reporter& reporter, Program& program);

}  // namespace trivium::frontend::datalog

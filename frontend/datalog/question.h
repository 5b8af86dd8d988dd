#pragma once

// A question is checked as a rule for a relation without columns. The relation gets its columns
// once the types of the variables are known.

#include "frontend/datalog/flatten/loose.h"
#include "frontend/datalog/rules/typing.h"

namespace trivium::frontend::datalog {

/// The declaration and the rule, to follow the pieces of a program.
std::vector<Source> piecesOfQuestion(const Source& question);
RelationId answerIn(const Relations& relations);

/// One alternative of the question, with the variables as its head.
LooseRule resolveQuestion(const ast::Clause& clause, Draft draft, const Context& context);

/// Gives the answer its columns, and takes the outputs of all other relations away.
void showOnlyAnswer(const std::vector<LooseRule>& alternatives, Relations& relations,
                    const Reporter& reporter);

}  // namespace trivium::frontend::datalog

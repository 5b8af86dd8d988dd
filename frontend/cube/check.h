#pragma once

#include "frontend/cube/analysis.h"
#include "frontend/sparql/walker.h"

namespace trivium::frontend::cube {

void checkSchema(const Schema& schema, Reporter& reporter);
/// What Navigation has not checked already.
void checkCube(const Cube& cube, Reporter& reporter);
/// Refuses the classes and predicates of a cube's pattern that the schema does not define.
void checkLabels(const Group& pattern, const Schema& schema, Reporter& reporter);
void checkLabels(const sparql::Query& result, const Schema& schema, Reporter& reporter);
/// SPARQL's own rules.
void checkPattern(const Group& pattern, Reporter& reporter);

/// `place` says in a message what `pattern` is.
void requireInScope(const Reporter& reporter, const Variable& variable, const Group& pattern,
                    std::string_view place);
[[noreturn]] void failOnRepeatedColumn(const Reporter& reporter, const Variable& second,
                                       const Variable& first);

bool isRdfType(const Term& term);

}  // namespace trivium::frontend::cube

#pragma once

#include "frontend/common/reading.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

/// Joins the query with `table` as a trailing VALUES would. An executable only takes its columns.
void useValues(Query& query, const ValueTable& table, Reading& reading);

}  // namespace trivium::frontend::sparql

#pragma once

// Tables whose cells are terms for a query.

#include "runtime/read/tables/delimited_table.h"

namespace trivium::rt {

/// A column holds IRIs if the options say so, or if all its cells are written as IRIs or prefixed
/// names. The others are typed as in data.
ValueTable valuesIn(DelimitedTable table, const TableOptions& options, const Warn& warn);
/// Of SPARQL's TSV results, whose cells are spelt as terms already.
ValueTable termsInResults(TextWindow& window, std::string name);

}  // namespace trivium::rt

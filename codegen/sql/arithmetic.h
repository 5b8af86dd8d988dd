#pragma once

#include "codegen/sql/select.h"

namespace trivium::sql {

/// A call of machine arithmetic, whose arguments are the `cells`. It never fails, and names each
/// argument once. It must not be IdOf, since a term has no id on Spark.
Cell machineArithmetic(const ir::Call& call, const std::vector<Cell>& cells);

}  // namespace trivium::sql

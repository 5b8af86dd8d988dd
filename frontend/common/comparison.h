#pragma once

// Comparison by value, as RDFPath and TriAL-QL define it: always true or false, never an error.

#include <string_view>

#include "frontend/common/plans.h"

namespace trivium::frontend {

enum class Comparator { Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual };

/// `text` must be one of `= != < <= > >=`.
Comparator comparatorSpelt(std::string_view text);

/// Asks for the same term where that means the same, since an index can answer it.
Expr compareByValue(const Expr& a, Comparator comparator, const Expr& b);

}  // namespace trivium::frontend

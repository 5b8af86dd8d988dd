#pragma once

// Which terms of a column can matter. A cover has one column, so covers never multiply.

#include <map>

#include "ir/algebra.h"
#include "ir/statistics.h"

namespace trivium::ir {

/// Rows in which a column holds a term that is not among these cannot change the answer.
struct Cover {
  Plan rows;
  Var column;
  /// A rough guess at the number of terms.
  double count;
  /// It follows from what a rule is asked for.
  bool isDemanded = false;

  /// The terms, in a column of this name.
  Plan as(const Var& name) const;
};

/// By column.
using Covers = std::map<Var, Cover>;

/// Keeps the smaller where both have one.
void addCovers(Covers& known, const Covers& more);
Covers coversOf(const Covers& known, const std::function<bool(const Var&)>& keeps);

/// Guesses for plans that are no scans.
inline constexpr double kGuessedFanOut = 10;

/// From its scans alone. Infinite if they do not tell.
double roughRows(const Plan& plan, const Statistics& statistics);

/// Covers for the columns of `plan`, which has about `rows`: its own terms, or those that it links
/// to one of the `known`. A cover of its `predicates` is taken to leave it many rows.
Covers coversAlong(const Plan& plan, double rows, const VarSet& predicates, const Covers& known,
                   const Statistics& statistics);

/// Roughly how many terms the column has, if scans tell.
std::optional<double> termsIn(const Plan& plan, const Var& column, const Statistics& statistics);

}  // namespace trivium::ir

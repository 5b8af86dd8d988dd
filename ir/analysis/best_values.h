#pragma once

// Whether only the best of some values matters: the least or the greatest for each key.

#include <map>
#include <optional>

#include "ir/algebra.h"

namespace trivium::ir {

/// Some columns of relations, and which of their values is the best.
struct Preferences {
  std::map<RelationName, size_t> positions;
  /// Min or Max.
  Reducer best;
};

/// The columns of `plan` that depend on the preferred ones. Absent unless a better number there
/// gives all the rows that a worse one does, alike but for values in these that are at least as
/// good.
std::optional<VarSet> followersOf(const Plan& plan, const Preferences& preferences);

/// Whether each step hands the preferred columns on in that way, and only to preferred columns.
bool stepsFollow(const Fixpoint& fixpoint, const Preferences& preferences);

/// Whether it keeps best values, and ends with the same ones in whatever order it takes its new
/// rows.
bool settlesInAnyOrder(const Fixpoint& fixpoint);

}  // namespace trivium::ir

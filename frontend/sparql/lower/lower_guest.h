#pragma once

#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::sparql {

/// The queries in other languages that one group holds. A variable has a path as its text, and a
/// hidden column keeps the terms for UNNEST.
class GuestLowering {
 public:
  explicit GuestLowering(const Scope& scope) : scope_(scope) {}

  Plan joined(const Plan& rows, const Guest& guest);
  Plan unnested(const Plan& rows, const Unnest& unnest) const;
  Plan withoutHiddenColumns(Plan rows) const;

 private:
  const Scope& scope_;
  /// Each variable's hidden column.
  std::map<Var, Var> paths_;
};

}  // namespace trivium::frontend::sparql

#pragma once

#include <vector>

#include "frontend/datalog/checked.h"
#include "ir/algebra.h"

namespace trivium::frontend::datalog {

struct RuleContext {
  const Program& program;
  /// By RelationId: what an atom reads.
  std::vector<ir::Relation> relations;
  /// See LoweredProgram.
  std::vector<Place> places;
};

/// The rows that a rule derives, or that a subsumptive one deletes. They may repeat.
ir::Plan lowerRule(const Rule& rule, const std::vector<ir::Var>& columns, RuleContext& context);

}  // namespace trivium::frontend::datalog

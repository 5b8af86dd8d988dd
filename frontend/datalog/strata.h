#pragma once

#include "frontend/datalog/checked.h"

namespace trivium::frontend::datalog {

/// What must be evaluated, in this order, for the rows of `wanted`.
std::vector<Stratum> strataFor(const Program& program, const std::vector<RelationId>& wanted);

}  // namespace trivium::frontend::datalog

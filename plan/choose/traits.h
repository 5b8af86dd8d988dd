#pragma once

// The one place that derives what is true of a decision's rows, from that of its inputs.

#include "plan/choose/request.h"

namespace trivium::plan {

choice::Traits traitsOf(const choice::Node& node, const Request& request,
                        const choice::Relations& relations);

/// Of a join before its first step.
choice::Traits traitsAtStart(const ir::VarSet& start);
void addStep(choice::Traits& join, const choice::JoinStep& step);

}  // namespace trivium::plan

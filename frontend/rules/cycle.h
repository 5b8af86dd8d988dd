#pragma once

#include <map>

#include "frontend/common/reporter.h"
#include "frontend/rules/document.h"
#include "ir/rules/strata.h"

namespace trivium::frontend::rules {

/// Where a lowered rule comes from.
struct Origin {
  const Rule* rule;
  const Reporter* reporter;
};

/// Says why there is no order for the rules. `origins` are by the numbers that `cycle` uses.
[[noreturn]] void failOnCycle(const ir::rules::Cycle& cycle,
                              const std::map<size_t, Origin>& origins);

}  // namespace trivium::frontend::rules

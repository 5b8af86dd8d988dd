#pragma once

#include "driver/explain/outlines.h"
#include "plan/describe.h"

namespace trivium::explain {

struct Findings {
  /// The time first, then products, then estimates.
  std::vector<Finding> all;
  /// A few words for each part of the plan that they are about.
  std::map<const plan::Description*, std::vector<std::string>> marks;
};

/// Why a run took long. Of a quick one with few rows, there is nothing to say.
Findings findingsOf(const std::vector<plan::Description>& steps, const plan::Program& program,
                    const frontend::Lowered& query, const Analysis& analysis);

}  // namespace trivium::explain

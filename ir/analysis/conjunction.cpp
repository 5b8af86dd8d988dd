#include "ir/analysis/conjunction.h"

#include "ir/build.h"

namespace trivium::ir {

Plan Conjunction::plan() const { return filter(join(inputs), allOf(conditions)); }

Conjunction conjunctionIn(Plan plan) {
  Conjunction parts;
  if (const auto* projected = plan.getIf<Project>()) plan = Plan(projected->input);
  if (const auto* filtered = plan.getIf<Filter>()) {
    parts.conditions = conjunctsOf(filtered->condition);
    plan = Plan(filtered->input);
  }
  const auto* joined = plan.getIf<Join>();
  parts.inputs = joined ? joined->inputs : std::vector{plan};
  return parts;
}

}  // namespace trivium::ir

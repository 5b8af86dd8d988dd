#pragma once

// The order in which rules have to run. A rule depends on those whose heads unify with one of its
// premises. A dependency is closed if the premise is negated or the rule runs once.

#include "ir/rules/rule.h"
#include "support/digraph.h"

namespace trivium::ir::rules {

Digraph dependenciesOf(std::span<const Rule> rules);

/// Rules that have an order.
struct RuleSet {
  std::vector<Rule> rules;
  /// For each rule: no lower than that of any which it depends on, and higher if that is closed.
  std::vector<size_t> strata;
};

/// A rule, and the premise by which it depends on the next one.
struct CycleStep {
  size_t rule;
  Premise premise;
};
/// The last step leads to the first, and the first is closed.
using Cycle = std::vector<CycleStep>;

std::variant<RuleSet, Cycle> stratify(std::vector<Rule> rules);

}  // namespace trivium::ir::rules

#pragma once

// Rules become Lets and Fixpoints around a query, so the passes treat them like any recursion.

#include "ir/rules/strata.h"

namespace trivium::ir::rules {

/// The same query on a default graph that also has what the rules infer. Each scan of that graph
/// which is left reads the base graph.
Query withRules(Query query, const RuleSet& set);

/// What the rules infer and the base graph lacks.
Query inferredTriples(const RuleSet& set);

}  // namespace trivium::ir::rules

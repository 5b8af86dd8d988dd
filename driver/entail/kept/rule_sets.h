#pragma once

// The rules that data can keep, as users name them and as they run.

#include "ir/rules/strata.h"
#include "runtime/store/kept_rules.h"
#include "trivium/inference.h"

namespace trivium {

/// The build defines it.
extern const std::string_view kRdfsRuleText;

/// Reads and checks the rules, and tells the observer of their warnings. Throws Error.
rt::KeptRules keptRulesFor(const Inference& inference, const Prefixes& ofData,
                           const Observer& observer);
Inference inferenceOf(const rt::KeptRules& kept);

/// For None, those of RDFS, by which a query may have saturated the data for itself.
ir::rules::RuleSet ruleSetOf(const rt::KeptRules& kept);

}  // namespace trivium

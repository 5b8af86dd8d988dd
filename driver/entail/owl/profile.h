#pragma once

// The rules of owl2-rl.srl, and what their names mean to those who run them.

#include "driver/entail/owl/names.h"
#include "ir/rules/clause.h"

namespace trivium::owl {

/// The build defines it.
extern const std::string_view kRuleText;

using ir::rules::Clause;
using ir::rules::Pattern;

/// All but those that make owl:sameAs an equality, which EqualTerms stands in for.
const std::vector<Clause>& profileClauses();
/// All terms that may be entailed though the data lacks them.
std::set<Term> vocabulary();

/// Such as `cax-dw`.
std::string_view shortNameOf(const Clause& clause);

ir::Query distinctValuesOf(const Clause& guard, const std::vector<ir::Var>& variables);
/// Enough to report them, with all variables.
ir::Query firstMatchesOf(const Clause& constraint);

}  // namespace trivium::owl

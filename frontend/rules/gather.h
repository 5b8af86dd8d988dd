#pragma once

// From texts, and the files that they import, to one set of rules.

#include "frontend/common/reading.h"
#include "frontend/rules/document.h"
#include "ir/rules/strata.h"

namespace trivium::frontend::rules {

/// Is shown each text once it is checked, with the position of its first rule in the set.
using TextVisitor = std::function<void(const Document& document, size_t first, Reading& text)>;

/// The rules that the options of a query name. Their warnings become the query's.
ir::rules::RuleSet rulesFor(Reading& query, const TextVisitor& visit = {});

/// The same, with those of the text itself.
ir::rules::RuleSet rulesIn(Reading& text);

/// Drops the mentions that the rules may satisfy though the data does not.
void excuseInferred(std::vector<Mention>& mentions, const ir::rules::RuleSet& set);

}  // namespace trivium::frontend::rules

#pragma once

#include "frontend/common/reporter.h"
#include "frontend/rules/document.h"
#include "ir/rules/rule.h"

namespace trivium::frontend::rules {

/// `rule` must have passed the checks. Its blank nodes differ from those of any other `number`.
ir::rules::Rule lower(const Rule& rule, size_t number, Reporter& reporter);

/// As rules whose bodies are tables. The `number` is that of their text.
std::vector<ir::rules::Rule> lowerFacts(const std::vector<Triple>& facts, size_t number);

ir::rules::Pattern patternOf(const Triple& triple);

/// Why a rule runs once, such as "a SET", and where. Nothing if it does not.
std::optional<Note> reasonToRunOnce(const Rule& rule);

}  // namespace trivium::frontend::rules

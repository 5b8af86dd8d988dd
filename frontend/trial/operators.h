#pragma once

// The operators of the triple algebra, on plans. A relation is a plan with the columns of kStored,
// or without its word if all words are empty. With `buildsWords` the result has one; without, the
// operands need none.

#include <optional>

#include "frontend/trial/program.h"

namespace trivium::frontend::trial {

inline const Side kStored = {{"s", "p", "o"}, "prov"};

Plan lowerSelect(const Rule& rule, const Plan& left, const std::optional<Plan>& right,
                 bool buildsWords);
/// `start` is level 0: `base`, or a part of it.
Plan lowerClosure(const Closure& closure, const Plan& start, const Plan& base, bool buildsWords);
/// A part of `base` from which the closure derives all its triples that meet a selection's
/// `conditions`, in all the ways that it would from the whole.
Plan startsOfSurvivors(const Closure& closure, const Plan& base,
                       const std::vector<Expr>& conditions);
Plan lowerSetOperation(const SetOperation& operation, const Plan& left, const Plan& right,
                       bool buildsWords);
Plan lowerRdfMapping(const Plan& source);

}  // namespace trivium::frontend::trial

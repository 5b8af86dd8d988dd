#pragma once

// What an atom means in terms of one rule of its relation.

#include "frontend/datalog/alternatives.h"
#include "frontend/datalog/flatten/loose.h"

namespace trivium::frontend::datalog {

/// A copy of the rule whose variables are appended to `variables`.
Rule copyInto(std::vector<LooseVariable>& variables, const LooseRule& loose);

/// What holds exactly if `callee` derives the atom's row. Nothing if it never does.
std::optional<Body> derivation(const Atom& atom, Rule callee);

/// What holds exactly if `callee` does not derive the atom's row. Nothing if that would take
/// "for all", because the row does not determine all variables of the rule.
std::optional<Alternatives<Literal>> refutation(const Atom& atom, Rule callee,
                                                VariableId firstOfCallee);

}  // namespace trivium::frontend::datalog

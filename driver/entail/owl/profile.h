#pragma once

// The rules of owl2-rl.srl, and what their names mean to those who run them.

#include "ir/rules/clause.h"

namespace trivium::owl {

using ir::rules::Clause;
using ir::rules::Pattern;

/// All but those that make owl:sameAs an equality, which EqualTerms stands in for.
const std::vector<Clause>& profileClauses();
/// All terms that may be entailed though the data lacks them.
std::set<Term> vocabulary();

Term sameAs();
/// Links the term that is kept of a group of equal ones to each of them, itself included.
Term standsFor();
/// Whether it is an IRI that only serves the rules.
bool isAuxiliary(std::string_view termText);
/// Whether a match of this constraint is something that the rules do not cover.
bool marksUnsupported(const Clause& constraint);
/// Such as `cax-dw`.
std::string_view shortNameOf(const Clause& clause);

}  // namespace trivium::owl

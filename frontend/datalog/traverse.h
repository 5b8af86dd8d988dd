#pragma once

#include <functional>

#include "frontend/datalog/checked.h"

namespace trivium::frontend::datalog {

std::optional<VariableId> asVariable(const Term& term);
/// The fields of a Compound or the operands of a Call, and else none.
const std::vector<Term>& partsOf(const Term& term);
/// Whether the term holds no variable and no call.
bool isConstant(const Term& term);

/// Visits each mention, also those in the lists and the body of an aggregate.
void forEachVariable(Rule& rule, const std::function<void(VariableId&)>& visit);
void forEachVariable(Literal& literal, const std::function<void(VariableId&)>& visit);
void forEachVariable(Term& term, const std::function<void(VariableId&)>& visit);

/// Also visits the atoms inside aggregates.
void forEachAtom(const Body& body, const std::function<void(const Atom&)>& visit);

/// Whether `test` holds for any Call in the term or the literal.
bool hasCall(const Term& term, bool (*test)(const Term& call));
bool hasCall(const Literal& literal, bool (*test)(const Term& call));

/// Whether a Call itself, leaving its operands aside, can end the run.
bool canFail(const Term& call);
bool isCounter(const Term& call);

}  // namespace trivium::frontend::datalog

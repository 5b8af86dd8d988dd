#pragma once

// Parameters: terms that get their values when a run starts.
//
// Until then a parameter may be an IRI or a literal, and the same term as any other. So equal Terms
// are still the same term, but nothing follows from unequal ones unless `mayBeSame` denies it.

#include <map>
#include <string>
#include <string_view>

#include "trivium/term.h"

namespace trivium {

inline Term parameterNamed(std::string_view name) {
  return Term::fromText("$" + std::string(name));
}

inline bool isParameter(const Term& term) { return term.text().starts_with('$'); }

inline bool mayBeSame(const Term& a, const Term& b) {
  return a == b || isParameter(a) || isParameter(b);
}

/// What some terms stand for. All others stand for themselves.
using Substitution = std::map<Term, Term>;

inline const Term& substituted(const Term& term, const Substitution& values) {
  const auto found = values.find(term);
  return found == values.end() ? term : found->second;
}

}  // namespace trivium

#pragma once

#include <algorithm>

#include "trivium/term.h"

namespace trivium {

/// Whether the term passes the test, or for a triple term one of the plain terms in it.
template <class Test>
bool anyPlainTermIn(TermView term, const Test& test) {
  if (!term.isTriple()) return test(term);
  return std::ranges::any_of(term.parts(),
                             [&](TermView part) { return anyPlainTermIn(part, test); });
}

inline bool holdsBlankNode(TermView term) {
  return anyPlainTermIn(term, [](TermView each) { return each.isBlank(); });
}

/// The term with what `replace` gives for each blank node in it.
template <class Replace>
Term withBlankNodesReplaced(TermView term, const Replace& replace) {
  if (term.isBlank()) return replace(Term::fromText(std::string(term.text())));
  if (!term.isTriple()) return Term::fromText(std::string(term.text()));
  const auto [subject, predicate, object] = term.parts();
  const Term first = withBlankNodesReplaced(subject, replace);
  return Term::triple(first, withBlankNodesReplaced(predicate, replace),
                      withBlankNodesReplaced(object, replace));
}

}  // namespace trivium

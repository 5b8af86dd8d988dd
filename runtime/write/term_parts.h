#pragma once

#include <string>
#include <string_view>

#include "support/term_text.h"
#include "trivium/term.h"

namespace trivium::rt {

/// Calls `use` with the term's IRI, label or lexical form. Copies it only if it has escapes.
template <class Use>
void withContent(TermView term, const Use& use) {
  const std::string_view escaped = escapedContentOf(term.text());
  if (!hasEscape(escaped)) {
    use(escaped);
  } else {
    use(term.content());
  }
}

inline constexpr std::array<std::string_view, 3> kPartNames = {"subject", "predicate", "object"};

/// Whether the term is a literal whose text names its datatype.
inline bool showsDatatype(TermView term) { return term.isLiteral() && term.text().back() == '>'; }

/// The datatype of such a literal, as a term.
inline TermView datatypeTerm(TermView literal) {
  return TermView(literal.text().substr(literal.text().rfind('<')));
}

}  // namespace trivium::rt

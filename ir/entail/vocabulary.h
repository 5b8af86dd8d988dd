#pragma once

// The five built-in properties, which are all that the rules of RDFS mention.

#include <algorithm>
#include <array>

#include "support/vocabulary.h"
#include "trivium/term.h"

namespace trivium::ir::rdfs {

struct Vocabulary {
  Term type = Term::iri(rdf::kType);
  Term subClassOf = Term::iri("http://www.w3.org/2000/01/rdf-schema#subClassOf");
  Term subPropertyOf = Term::iri("http://www.w3.org/2000/01/rdf-schema#subPropertyOf");
  Term domain = Term::iri("http://www.w3.org/2000/01/rdf-schema#domain");
  Term range = Term::iri("http://www.w3.org/2000/01/rdf-schema#range");

  /// The predicates of schema triples.
  std::array<Term, 4> ofSchema = {subClassOf, subPropertyOf, domain, range};
  std::array<Term, 5> all = {type, subClassOf, subPropertyOf, domain, range};

  bool has(const Term& term) const { return std::ranges::count(all, term) > 0; }
};

inline const Vocabulary& builtIns() {
  static const Vocabulary vocabulary;
  return vocabulary;
}

}  // namespace trivium::ir::rdfs

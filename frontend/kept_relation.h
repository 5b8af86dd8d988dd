#pragma once

// How the data holds the relations that TriAL-QL's STORE has kept: in named graphs.

#include <functional>
#include <string>

#include "trivium/term.h"

namespace trivium::frontend {

struct KeptGraphs {
  explicit KeptGraphs(const std::string& name)
      : triples(Term::iri("urn:rdfp:relation:" + name)),
        others(Term::iri("urn:rdfp:others:" + name)),
        provenance(Term::iri("urn:rdfp:provenance:" + name)) {}

  /// Has those that RDF allows. It exists as long as the relation does.
  Term triples;
  /// Describes the rest.
  Term others;
  /// Describes each with its word. It exists if the relation has provenance.
  Term provenance;
};

enum class Kept { No, Triples, WithProvenance };
/// What the data has under a relation's name.
using KeptLookUp = std::function<Kept(const std::string& name)>;

}  // namespace trivium::frontend

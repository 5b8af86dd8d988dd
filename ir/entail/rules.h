#pragma once

// The rules of RDFS as plans that derive triples. None depends on a schema, so the same code
// saturates any data.

#include <array>

#include "ir/entail/graph_source.h"
#include "support/parameter.h"

namespace trivium::ir::rdfs {

/// The saturation of any graph, as a fixpoint of all rules. Its columns are `source.columnsOf` the
/// three given.
Plan saturationOf(const GraphSource& source, const Var& subject, const Var& predicate,
                  const Var& object);

/// The steps that saturate the default graph. A plain one needs Schema, and then the next four once
/// each on the outcome. Any other needs Everything.
enum class Derivation : uint8_t {
  /// The closed schema, but for the predicates in use being their own subproperties.
  Schema,
  Superclasses,
  // These read the triples of one predicate, which is `derivationParameter`.
  Domains,
  Ranges,
  Superproperties,
  Everything,
};

inline constexpr std::array kDerivations = {Derivation::Schema,          Derivation::Superclasses,
                                            Derivation::Domains,         Derivation::Ranges,
                                            Derivation::Superproperties, Derivation::Everything};

inline Term derivationParameter() { return parameterNamed("property"); }

/// Its rows are triples, and may repeat.
Query queryFor(Derivation derivation);

}  // namespace trivium::ir::rdfs

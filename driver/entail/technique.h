#pragma once

// How a query comes to see what RDFS or OWL 2 RL entails.

#include <optional>
#include <string>

#include "frontend/frontend.h"
#include "runtime/store/dataset.h"
#include "trivium/options.h"

namespace trivium {

/// What the options, the text or the language ask for. If nothing, the data decides.
std::optional<Entailment> requestedEntailment(const QueryOptions& options, const Source& source,
                                              const frontend::Lowered& lowered,
                                              const rt::KeptRules& kept = {});
/// A comment by which the text of IR asks for it, unless the options say otherwise.
std::string directiveFor(Entailment entailment);

struct Technique {
  /// Kept reads what the data holds of OWL 2 RL or of its own rules.
  enum class Kind { None, Reformulation, Saturation, OwlClosure, Kept };

  Kind kind = Kind::None;
  /// For a person.
  std::string reason;
  /// What to optimise and run: on the saturated data for Saturation and Kept, and else on the
  /// stated. For OwlClosure it has yet to be expanded.
  ir::Query query;
};

Technique chooseTechnique(const ir::Query& query, const rt::Dataset& data,
                          const QueryOptions& options);
/// Whether the technique will leave the query as it is, whatever triples come and go.
bool readsTriplesAsHeld(const ir::Query& query, const rt::Dataset& data,
                        std::optional<Entailment> entailment);
/// The query that a technique runs, without any optimisation.
ir::Query rewrittenFor(Technique::Kind kind, const ir::Query& query, const rt::Dataset& data);
/// The same query, in which a merge of all graphs names them if it is to be entailed.
ir::Query withGraphsListed(ir::Query query, const rt::Dataset& data,
                           std::optional<Entailment> entailment);

}  // namespace trivium

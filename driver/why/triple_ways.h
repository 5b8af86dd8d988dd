#pragma once

// SPARQL rules as ways to prove triples.

#include "driver/why/theory.h"
#include "frontend/rules/written.h"

namespace trivium::proofs {

/// The relations of a theory of triples. Rules read what is entailed, and entailment does not read
/// what they infer, so a triple may have a different proof in each.
inline constexpr size_t kEntailed = 0, kInferred = 1;

/// Where some rules run.
struct Setting {
  rt::Dataset& data;
  /// The relation that their patterns match, and those whose triples they conclude.
  size_t reads;
  std::vector<size_t> concludes;
  std::function<std::string(TermId)> spell;
};

/// For those of the wanted triples that the default graph has.
ir::Query presenceInGraph(const ir::Relation& wanted);

/// Adds a way for each triple of `head`. `solutions` is the rule's plain body, or else a Read.
void addWays(const std::string& name, const frontend::rules::WrittenRule& rule,
             const std::vector<ir::rules::Pattern>& head, const ir::Plan& solutions,
             const Setting& setting, std::vector<Way>& ways);

}  // namespace trivium::proofs

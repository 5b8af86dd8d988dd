#pragma once

#include <functional>
#include <vector>

#include "ir/entail/closed_schema.h"

namespace trivium::ir::rdfs {

/// Answers triple patterns on the saturation of a plain graph from its stated triples. An operand
/// is a term, or a column that no other one is.
class Patterns {
 public:
  using Branches = std::vector<Plan>;

  /// The arguments must outlive it.
  Patterns(const GraphSource& source, const GraphFacts& facts)
      : source_(source), facts_(facts), schema_(source) {}

  /// The entailed matches that may not be stated, with duplicates. No branch means that the
  /// stated ones are all. The predicate is no parameter.
  Branches derived(const Operand& subject, const Operand& predicate, const Operand& object) const;
  /// The predicates in use that are their own subproperty: all but the built-ins.
  Plan usedProperties(const Operand& term) const;

  const ClosedSchema& schema() const { return schema_; }

 private:
  /// The classes or properties whose triples entail something about a target.
  struct Origins {
    KnownTerms terms;
    /// Otherwise the closed schema has to tell which of them do, and for which target.
    bool areExact;
  };
  using PlanFor = std::function<Plan(const Operand& origin)>;

  Branches types(const Operand& subject, const Operand& kind) const;
  Branches pairs(const Operand& subject, const Operand& property, const Operand& object) const;
  Branches schemaTriples(const Operand& subject, const Term& predicate,
                         const Operand& object) const;

  /// The `starts` and all that leads to them by the predicate.
  KnownTerms below(const Term& predicate, KnownTerms starts) const;
  KnownTerms subjectsOf(const Term& predicate, const KnownTerms& objects) const;
  Origins amongPredicates(const KnownTerms& properties, const Operand& target) const;
  /// The `rows` of each origin that the schema links to the `target` by the predicate.
  Branches gather(const Origins& origins, size_t mostBranches, const Term& predicate,
                  const Operand& target, const PlanFor& rows) const;

  const GraphSource& source_;
  const GraphFacts& facts_;
  ClosedSchema schema_;
};

}  // namespace trivium::ir::rdfs

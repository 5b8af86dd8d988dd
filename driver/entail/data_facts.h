#pragma once

#include <map>

#include "ir/entail/graph_facts.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// Reads the facts that reformulation needs off the indexes, a look-up at a time, so that their
/// cost follows the query and not the schema.
class DataFacts final : public ir::rdfs::GraphFacts {
 public:
  DataFacts(const rt::Dataset& data, const ir::rdfs::GraphList& graphs);
  static DataFacts ofAllGraphs(const rt::Dataset& data);

  bool isPlain() const override;
  ir::rdfs::KnownTerms predicates() const override;
  bool mayHave(const Term& predicate, const std::optional<Term>& object) const override;
  ir::rdfs::KnownTerms subjectsOf(const Term& predicate,
                                  const std::optional<Term>& object) const override;

 private:
  std::span<const rt::Partition> partitionsOf(const Term& predicate) const;
  rt::TermId idOf(const Term& term) const { return dictionary_.find(term.text()); }
  Term termOf(rt::TermId id) const { return Term::fromText(std::string(dictionary_.text(id))); }

  const rt::Dictionary& dictionary_;
  std::map<rt::TermId, std::vector<rt::Partition>> byPredicate_;
};

}  // namespace trivium

#pragma once

// Keeps the saturation of a plain graph true after a small change. The triples that the change may
// have made or unmade are the suspects, and each is then looked for among the stated triples. As
// the schema is closed, that takes one step, and triples on a cycle cannot keep each other alive.

#include <map>

#include "driver/entail/graph_reader.h"

namespace trivium {

class Rederivation {
 public:
  /// It gives up beyond so many suspects.
  explicit Rederivation(uint64_t mostSuspects) : mostSuspects_(mostSuspects) {}

  /// What some instance triples entail, by the saturated schema as it is.
  void suspectConsequences(GraphReader& graph, rt::TermId predicate, const rt::Pairs& triples);
  /// What the stated triples entail through some triples of the closed schema.
  void suspectUses(GraphReader& graph, rt::TermId predicate, const rt::Pairs& links);
  bool hasGivenUp() const { return count_ > mostSuspects_; }
  /// From now on it takes any number.
  void persist() { mostSuspects_ = ~uint64_t{0}; }

  /// The saturated schema must be that of the stated triples by now, but for reflexive triples.
  void settle(GraphReader& graph, rt::Changes& changes);

 private:
  void suspect(rt::TermId subject, rt::TermId predicate, rt::TermId object);

  std::map<rt::TermId, rt::Pairs> suspects_;
  uint64_t count_ = 0;
  uint64_t mostSuspects_;
};

}  // namespace trivium

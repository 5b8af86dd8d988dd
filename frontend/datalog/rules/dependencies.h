#pragma once

#include "frontend/datalog/declare/relations.h"
#include "frontend/datalog/rules/draft.h"
#include "support/digraph.h"

namespace trivium::frontend::datalog {

/// Which relations read which, as the program is written.
class Dependencies {
 public:
  explicit Dependencies(const Relations& relations)
      : relations_(relations), reads_(relations.checked.size()) {}

  void add(const Draft& draft);
  /// Fails if a negation, an aggregate or a rule with `autoinc()` is part of a cycle.
  void checkStratified(const Reporter& reporter) const;

 private:
  /// A read that needs its relation complete.
  struct Barrier {
    enum class Cause { Negation, Aggregate, Counter };

    Cause cause;
    RelationId reader, read;
    Span span;
  };

  void add(RelationId reader, const Goal& goal, std::optional<Span> aggregate);
  [[noreturn]] void failOnCycle(const Barrier& barrier, const Reporter& reporter) const;

  const Relations& relations_;
  Digraph reads_;
  std::vector<Barrier> barriers_;
};

}  // namespace trivium::frontend::datalog

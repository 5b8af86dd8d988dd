#pragma once

// Finds the paths of a query, or as little about them as its result needs. They obey the cycle
// rule, and have at least two terms.

#include "frontend/rdfpath/trace.h"

namespace trivium::frontend::rdfpath {

class Search {
 public:
  Search(const TermSet& context, const Path& path, const PlanLimit& limit);

  /// Each path, once.
  Paths allPaths() const;
  /// The last term of each path, and the first and second if asked for, any number of times.
  Paths ends(bool keepsFirst, bool keepsSecond) const;
  /// For each pair of first and last term, the path with the fewest terms and then the least text.
  Paths shortestPaths() const;

 private:
  Paths enumerate(const Plan& gate) const;
  Paths reach(const Path& path, const Tracing& wanted) const;
  Paths reachOrEnumerate(Tracing wanted) const;

  const TermSet& context_;
  Path path_;
  const PlanLimit& limit_;
};

}  // namespace trivium::frontend::rdfpath

#pragma once

// Finds the paths of a query, or as little about them as its result needs. They have at least two
// terms, and obey the cycle rule unless the query lifts it.

#include "frontend/rdfpath/query.h"
#include "frontend/rdfpath/trace.h"

namespace trivium::frontend::rdfpath {

class Search {
 public:
  /// The reporter is warned where all paths must be listed to find a few.
  Search(const Query& query, Reporter& reporter);

  /// Each path, once.
  Paths allPaths() const;
  /// The last term of each path, and the first and second if asked for, any number of times.
  Paths ends(bool keepsFirst, bool keepsSecond) const;
  /// Those that the query chooses. Among equals, fewer terms come first, and then the least text.
  /// Unless it `needsPaths`, the cheapest have only their ends and their cost.
  Paths bestPaths(bool needsPaths) const;

 private:
  Paths enumerate(const Plan& gate) const;
  /// The candidates of the choice, in the columns kFirst, kLast and kPath.
  Plan listed(const Plan& gate) const;
  Paths reach(const Path& path, const Tracing& wanted) const;
  /// Absent if the cycle rule rules a search out.
  std::optional<Paths> search(const Tracing& wanted) const;
  Paths reachOrEnumerate(Tracing wanted) const;
  Plan chosen(const std::optional<Plan>& costs, bool needsPaths) const;
  void warnOfListing() const;

  const Query& query_;
  const TermSet& context_;
  Path path_;
  Reporter& reporter_;
  PlanLimit limit_;
};

}  // namespace trivium::frontend::rdfpath

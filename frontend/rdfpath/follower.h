#pragma once

#include "frontend/rdfpath/trace.h"

namespace trivium::frontend::rdfpath {

/// Extends paths, given in the columns of trace.h, by any expression. Other columns are passed on.
class Follower {
 public:
  /// `derivesOnce`: the paths given, extended by the expression, arise in one way each.
  /// `lengthsVary`: the paths given may differ in length.
  Follower(const Tracing& tracing, bool derivesOnce, bool lengthsVary)
      : tracing_(tracing), derivesOnce_(derivesOnce), lengthsVary_(lengthsVary) {}

  Plan follow(const Plan& rows, const Path& path) const;

 private:
  Plan followHop(const Plan& rows, const Path& hop) const;
  Plan followBranches(const Plan& rows, const Branches& any) const;
  Plan followRepetition(Plan rows, const Repetition& repeated) const;
  Plan enumerateOnce(const Plan& rows, const Path& body, Bounds bounds) const;
  Plan searchLeastPaths(const Plan& rows, const Path& body, Bounds bounds) const;
  PlanFunction following(const Path& path) const;

  const Tracing& tracing_;
  bool derivesOnce_;
  bool lengthsVary_;
};

}  // namespace trivium::frontend::rdfpath

#pragma once

// When a search may ignore the cycle rule.
//
// A path breaks the rule by leaving a node twice by one predicate, by arriving at a node twice by
// one predicate, or by a *clash*: it leaves the node a by the predicate b, and also arrives by the
// predicate a at the node b.
//
// Suppose that each predicate belongs to one hop of the expression. What lies between two equal
// departures, or two equal arrivals, can then be cut out, and the rest still matches, with the same
// first, second and last term. So a shortest walk between two terms breaks the rule only by a
// clash, and clashes need data that uses predicates as nodes in just that way.

#include <optional>

#include "frontend/rdfpath/path.h"

namespace trivium::frontend::rdfpath {

/// Whether the argument above holds for `path`.
bool shortestWalksOnlyClash(const Path& path);

/// Rows without columns: at least one if the data allows `path` a clash, and else none.
Plan clashesOf(const Path& path);

/// The predicate, if `step` repeats one hop between nodes with one predicate, at least once.
const Term* repeatedPredicate(const Path& step);

/// The matches of `repeated`, which must not admit zero, in which no round ends at `node` unless it
/// is the last.
Path neverPassing(const Repetition& repeated, const Term& node);

/// For one predicate p, a clash is the pair (p, p) twice: a walk that passes through the node p, or
/// that both starts and ends there.
struct SinglePredicateWalk {
  Term predicate;
  /// Like the original, but never through the node p.
  Path path;
};

/// Applies if the first step has a repeatedPredicate, and the others are tests.
std::optional<SinglePredicateWalk> asSinglePredicateWalk(const Path& path);

}  // namespace trivium::frontend::rdfpath

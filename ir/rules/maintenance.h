#pragma once

// The queries that tell what a change of triples does to the consequences of a rule. Each reads the
// graph, in one state, and the relation `kChanged`.

#include "ir/changed.h"
#include "ir/rules/rule.h"

namespace trivium::ir::rules {

/// A pattern of a rule's body or head, and how the rule depends on its matches.
struct Watch {
  enum class Role {
    Premise,    ///< Each solution has one match.
    Condition,  ///< It is negated or grouped, so that any change may bring solutions or take them.
    Conclusion,
  };

  Role role;
  Pattern pattern;
  /// It matches stated triples only.
  bool isGround = false;
  /// Its variables that stand as a predicate anywhere in the rule. Each is a parameter of the
  /// queries, so that they read single predicates.
  std::vector<Var> settled;
  /// Of a premise: whether anything else in the rule depends on its subject, and on its object.
  bool needsSubject = true, needsObject = true;
  /// Of the body, unless it is a conclusion.
  std::optional<Plan> scan;
  /// Of a condition: the other scans under its negation or in its group.
  std::vector<Plan> siblings;
};

std::vector<Watch> watchesOf(const Rule& rule);

// `kChanged` holds the subjects and objects of some matches of the watch. Rows may repeat.

/// For a premise: the triples that the rule gives with one of the matches. For a conclusion: those
/// of the matches that it gives, provided that each premise's predicate has a triple. A rule
/// without a head gives some triple for each solution.
Query triplesThrough(const Rule& rule, const Watch& watch);
/// For a condition: some columns of the solutions that the matches bear on.
Query solutionsTouched(const Rule& rule, const Watch& watch);

/// The triples that the rule gives, if `kChanged` holds rows of `solutionsTouched`.
Query triplesOfSolutions(const Rule& rule, const Watch& watch);

}  // namespace trivium::ir::rules

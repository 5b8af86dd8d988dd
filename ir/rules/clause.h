#pragma once

// Rules that only join and filter, and how to specialise them to the predicates of a schema.

#include "ir/rules/rule.h"
#include "support/parameter.h"

namespace trivium::ir::rules {

struct Clause {
  std::string name;
  /// Absent for a constraint, whose body should have no match.
  std::optional<Pattern> head;
  std::vector<Pattern> body;
  std::vector<Expr> conditions;
};

/// One for each triple of the head, or a constraint if that is empty. The body must have nothing
/// but patterns and filters.
std::vector<Clause> clausesOf(const Rule& rule);
Plan solutionsOf(const Clause& clause);
std::set<Term> constantsOf(const Clause& clause);
Clause substituted(Clause clause, const Substitution& terms);

/// The variables that stand as predicates.
std::vector<Var> openPredicatesOf(const Clause& clause);
/// The part of the body that gives those their values, which is small: the patterns with a constant
/// predicate, unless their subject is an end of a pattern without one.
Clause guardOf(const Clause& clause);
/// The clause for one solution of its guard, with a term for each open predicate. Nothing if it
/// could infer nothing new. The guard must go on holding, as parts of it are no longer tested.
std::optional<Clause> instanceOf(const Clause& clause, const std::vector<Term>& predicates);

/// For a head that is an equivalence between two variables which only meet in the others, as two
/// owners of one key do: not all pairs, but enough to connect the same terms. Each is linked to one
/// partner. Nothing for any other clause.
std::optional<Query> spanningTriplesOf(const Clause& clause);

}  // namespace trivium::ir::rules

#pragma once

// Lowers an expression to the rows that it reaches from a set of terms.

#include <vector>

#include "frontend/common/limits.h"
#include "frontend/rdfpath/path.h"

namespace trivium::frontend::rdfpath {

// The columns that tell of a path. kSecond is unbound while the path has only one term.
inline const Var kFirst = "first";
inline const Var kSecond = "second";
inline const Var kLast = "last";
inline const Var kPath = "path";

enum class Method {
  /// Each path that obeys the cycle rule, in kPath. It comes once if the expression is unambiguous.
  Enumerate,
  /// Only the ends, any number of times, with no cycle rule.
  Reach,
  /// Like Reach, with paths in kPath among which is the least for each pair of ends. Repetitions
  /// must be steps of the expression itself, at least 0 or 1 times, and their bodies of one length.
  ReachByLeastPaths,
};

struct Tracing {
  Method method;
  const PlanLimit& limit;
  bool keepsFirst = false;
  bool keepsSecond = false;
  /// Whether paths of one term are wanted. If not, some of them may be among the rows all the same.
  bool wantsStandstill = false;
  /// One row without columns, or none, in which case nothing is traced.
  Plan gate = ir::unit();
  /// The terms with which each path begins, if a search must not repeat their pairs of neighbours.
  std::vector<Operand> prefix;
};

/// Rows that each stand for a path.
struct Paths {
  Plan rows;
  /// The terms, if each has a column or is a constant. If empty, the columns above apply.
  std::vector<Operand> spelt;

  Expr whole() const;
  Expr last() const;
  /// Positions count from 1. Unbound beyond the end.
  Expr termAt(uint64_t position) const;
};

/// The rows of `paths` with exactly those of the columns above that `tracing` asks for.
Plan inStandardColumns(const Paths& paths, const Tracing& tracing);

Paths trace(const TermSet& start, const Path& path, const Tracing& tracing);

/// An expression as some first steps that are listed, and the rest.
struct Split {
  Path prefix, rest;
};
/// With the shortest prefix, if any, that is a plain join and leaves a rest that `suits`.
std::optional<Split> splitUntil(const Path& path, bool (*suits)(const Path&));
/// From each path of the prefix, follows the rest without repeating a pair of that path.
Paths trace(const TermSet& start, const Split& split, Tracing tracing);
/// Whether no pair of neighbours in `later` is one in `earlier`.
Expr sharesNoPair(const std::vector<Operand>& earlier, const std::vector<Operand>& later);

}  // namespace trivium::frontend::rdfpath

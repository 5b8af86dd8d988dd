#pragma once

// Rules that infer triples of the default graph.

#include <array>
#include <map>
#include <span>

#include "ir/algebra.h"

namespace trivium::ir::rules {

using Pattern = std::array<Operand, 3>;

struct Rule {
  /// Its IRI, or empty.
  std::string name;
  /// The solutions. A scan of the default graph also sees what is inferred, and a `groundScan` not.
  Plan body;
  /// Its constants are legal where they stand, and its variables are bound in each solution.
  std::vector<Pattern> head;
  /// The columns that hold a blank node of the solution's own.
  VarSet freshNodes;
  /// It makes terms or counts solutions, so all that it reads must be complete.
  bool runsOnce = false;
};

Plan scanOf(const Pattern& pattern);
Pattern patternOf(const Scan& scan);
/// The matches in the base graph alone.
Plan groundScan(const Pattern& pattern);
bool isGround(const Scan& scan);

/// A pattern that may match inferred triples.
struct Premise {
  Pattern pattern;
  bool isNegated;
};

std::vector<Premise> premisesOf(const Plan& plan);

/// One triple of the head of one rule.
struct Conclusion {
  size_t rule, triple;

  auto operator<=>(const Conclusion&) const = default;
};

/// Whether some triple fits both. They share no variables, and each of `freshNodes` in `head`
/// differs from all constants and from the others.
bool unifies(const Pattern& pattern, const Pattern& head, const VarSet& freshNodes = {});

class HeadIndex {
 public:
  explicit HeadIndex(std::span<const Rule> rules);

  std::vector<Conclusion> unifyingWith(const Pattern& pattern) const;

 private:
  /// Absent for a variable.
  using Constant = std::optional<Term>;

  std::span<const Rule> rules_;
  std::map<Constant, std::map<Constant, std::vector<Conclusion>>> byPredicateAndObject_;
};

}  // namespace trivium::ir::rules

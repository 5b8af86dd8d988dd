#pragma once

// Which relations hold the inferred triples that some patterns need.

#include "ir/rules/strata.h"

namespace trivium::ir::rules {

/// All triples, those of one predicate, or the members of one class.
struct Shape {
  std::optional<Term> predicate, object;

  auto operator<=>(const Shape&) const = default;
  bool covers(const Pattern& pattern) const;
  /// With these operands where it has no constant.
  Pattern filledFrom(const Pattern& pattern) const;
  /// The operands at the positions where it has none.
  std::vector<Operand> openIn(const Pattern& pattern) const;
};

/// The triples of one shape that the base graph has, and those that rules infer into that shape up
/// to some stratum. With the stated ones in it, a recursive rule reads nothing else, and so a
/// closure is seen to be one.
struct Derived {
  Shape shape;
  Relation relation;
  /// Those of its own stratum.
  std::vector<Conclusion> conclusions;
  /// The one of the same shape before it, which it includes.
  std::optional<size_t> earlier;
};

class DerivedRelations {
 public:
  /// Leaves out each conclusion that no match of `wanted` depends on.
  DerivedRelations(const RuleSet& set, std::vector<Pattern> wanted);

  const std::vector<Derived>& all() const { return relations_; }
  /// Those that hold the inferred matches of a wanted pattern, or of a premise that one leads to.
  std::vector<size_t> sourcesOf(const Pattern& pattern) const;

 private:
  HeadIndex heads_;
  std::vector<Derived> relations_;
  std::map<Conclusion, size_t> homes_;
};

}  // namespace trivium::ir::rules

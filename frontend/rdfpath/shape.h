#pragma once

// What is certain about the sequences of terms that an expression appends, whatever the data.

#include <cstdint>
#include <optional>
#include <set>

#include "frontend/common/bounds.h"
#include "trivium/term.h"

namespace trivium::frontend::rdfpath {

/// Some terms, or all there are. A parameter among them may turn out to be any of the others.
struct TermSet {
  bool isAll = false;
  std::set<Term> terms;

  static TermSet all() { return {.isAll = true}; }

  bool isEmpty() const { return !isAll && terms.empty(); }
  /// The term, if there is exactly one.
  const Term* only() const { return !isAll && terms.size() == 1 ? &*terms.begin() : nullptr; }
  bool mayContain(const Term& term) const;
  bool mayOverlap(const TermSet& other) const;
  void add(const TermSet& other);

  bool operator==(const TermSet&) const = default;
};

/// By default, the shape of an expression that appends nothing.
struct Shape {
  Bounds length{0, 0};
  /// The terms with which a sequence can start.
  TermSet starts;
  /// The terms with which a whole sequence can go on into a longer one.
  TermSet continuations;
  /// No sequence arises in two ways, so no duplicates need removing.
  bool isUnambiguous = true;
  bool hasRepetition = false;
  /// How deep the expression nests.
  size_t depth = 0;

  bool canBeEmpty() const { return length.least == 0; }
  bool hasFixedLength() const { return length.most == length.least; }
};

Shape concatenation(const Shape& a, const Shape& b);
Shape alternation(const Shape& a, const Shape& b);
Shape iteration(const Shape& body, Bounds times);

}  // namespace trivium::frontend::rdfpath

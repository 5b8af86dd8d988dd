#pragma once

// Fixpoints whose step follows edges that do not depend on the row they extend.

#include <functional>
#include <optional>
#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

/// What the step of such a fixpoint does to a row, without the row.
struct Edges {
  std::vector<size_t> moving;
  std::vector<size_t> carried;  ///< Stable positions that the edges depend on.
  std::vector<size_t> origins;  ///< The other stable positions.
  std::vector<Var> sources;     ///< For each moving position, the column with its old value.
  /// They have the `sources`, and the member's columns for the moving and carried positions.
  std::vector<Plan> branches;
};

std::optional<Edges> edgesOf(const Fixpoint& fixpoint);
/// Whether its seed is its edges.
bool isClosure(const Fixpoint& fixpoint, const Edges& edges);

/// A text for each branch of a plan. It is equal for plans that differ only in names and in the
/// order of branches and join inputs, with the `columns` of both standing for each other in turn.
using Shape = std::multiset<std::string>;
Shape shapeOf(const Plan& plan, const std::vector<Var>& columns);

/// Such a fixpoint, evaluated from the other end.
struct Reversal {
  /// The same rows as the fixpoint's body.
  Plan plan;
  /// The positions that the original step changes. In `plan` they are stable.
  std::vector<size_t> moving;
  /// The positions that the original step neither changes nor looks at: where its searches start.
  std::vector<size_t> origins;
  /// Whether the edges are the seed, so that `plan` is again one fixpoint and costs the same.
  bool isClosure;

  /// Whether only the end that it starts from is known.
  bool helps(const std::function<bool(size_t position)>& isKnown) const;
};

/// With seed S and edges E, the fixpoint is S ∪ S∘E⁺, and E⁺ can grow from either end.
std::optional<Reversal> reverse(const Fixpoint& fixpoint);

/// X = S ∪ X∘X  =>  X = S ∪ X∘S, which has the same rows but takes more rounds to find them.
/// The step may also restrict the term where the two meet, and one end.
std::optional<Fixpoint> linearize(const Fixpoint& fixpoint);

}  // namespace trivium::ir

#pragma once

// How the step of a fixpoint depends on the rows found so far.

#include <optional>
#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

/// The name under which an incremental plan reads the rows that `member` gained in the last round.
RelationName deltaOf(const RelationName& member);

/// No run reaches so many. It lets a step negate a member, which only a fixpoint with a bound may.
inline constexpr uint64_t kEndlessRounds = uint64_t{1} << 62;

/// A step, as a union of plans with the member's columns. Every row that is new in a round comes
/// from one of them.
struct StepParts {
  /// Read no member, so they give the same rows in every round.
  std::vector<Plan> invariant;
  /// Each has one read of a delta, and finds the rows that need a row of it.
  std::vector<Plan> incremental;
  /// Cannot be taken row by row, so they run on the whole members in every round.
  std::vector<Plan> whole;
};

StepParts splitStep(const Member& member, const RelationSet& members);

/// A fixpoint in which every row follows from one earlier row.
struct LinearForm {
  Plan seed;
  /// Reads the member's delta, and works on any part of it alone.
  Plan step;
  /// By position: whether the step copies the column. Each value of the stable columns is then a
  /// fixpoint of its own.
  std::vector<bool> stable;
};

std::optional<LinearForm> linearForm(const Fixpoint& fixpoint);

/// The body of `let`, with its value in place of each read.
Plan inlined(const Let& let);

}  // namespace trivium::ir

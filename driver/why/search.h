#pragma once

// Finds a proof of least height. It walks back from the fact, a level at a time, and has compiled
// look-ups list the rule instances that conclude the facts of each level. A proof of height h lies
// within h levels, so the walk ends once it has one that no further level could beat. Where
// the instances are too many, the heights come from rounds.h.

#include "driver/why/theory.h"

namespace trivium::proofs {

/// A fact, and the instance by which it holds.
struct Inference {
  size_t relation;
  std::vector<TermId> cells;
  size_t way, height;
  /// Positions of other inferences.
  std::vector<size_t> premises;
  std::vector<TermId> values;
};

/// The fact must hold. It comes first, and each of the others is there once, with its least height.
std::vector<Inference> leastInferences(const Theory& theory, size_t relation, Cells fact,
                                       Compiler& compiler);

}  // namespace trivium::proofs

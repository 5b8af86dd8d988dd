#pragma once

#include <optional>
#include <vector>

#include "trivium/options.h"

namespace trivium {

/// What a database or a store keeps inferred, through every change. Queries see it unless their
/// `entailment` is None. At most one of `entailment` and `rules` may be given.
struct Inference {
  /// Rdfs or Owl2Rl.
  std::optional<Entailment> entailment;
  /// They are kept as they are now, with all that they import.
  std::vector<RuleText> rules;
  /// For the rules. These come after their own, and before those of the data.
  Prefixes prefixes;
};

}  // namespace trivium

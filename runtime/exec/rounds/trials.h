#pragma once

// Compares the ways of a rule by running each on a sample of the present round. Sizes alone would
// not tell the best, as they hide skew and correlation. A trial proposes only rows that the rule
// gives anyway, so there is nothing to undo.

#include <chrono>
#include <span>

#include "contract/resource.h"

namespace trivium::rt {

class Execution;

using Seconds = std::chrono::duration<double>;

/// What the present way costs, and so what a comparison may.
struct Stakes {
  /// In the whole of this round.
  Seconds round;
  /// In all rounds up to the end of this one.
  Seconds total;
  /// About as long as compiling a few pipelines takes.
  Seconds unit;
};

struct Verdict {
  size_t way;
  /// What it is expected to take in this round.
  Seconds round;
};

Verdict compareWays(std::span<const resource::Rules::Way> ways, size_t present,
                    const Stakes& stakes, Execution& execution);

std::vector<uint32_t> pipelinesOf(const resource::Rules::Way& way);
/// Finishes or resets a resource.
void takeStep(resource::Rules::Action action, Execution& execution);

}  // namespace trivium::rt

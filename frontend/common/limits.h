#pragma once

// Parsing and every later stage recurse over a query. These limits keep that within the stack.

#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/reporter.h"
#include "ir/algebra.h"

namespace trivium::frontend {

/// How many brackets may be open at once.
inline constexpr size_t kDeepestNesting = 256;
/// How many operations may each work on the result of the one before.
inline constexpr size_t kLongestChain = 2000;
/// How many operators a query may unfold into, as nested repetitions copy their bodies.
inline constexpr size_t kLargestPlan = 10'000;

/// Bounds the depth of the trees that flat text such as `1 + 1 + …` turns into.
class ChainLimit {
 public:
  explicit ChainLimit(const Reporter& reporter) : reporter_(reporter) {}

  void addLink(Span span) {
    if (++length_ <= kLongestChain) return;
    reporter_.exceedLimit(
        span, fmt::format("the query chains more operations than the limit of {}", kLongestChain),
        "split it into several queries");
  }

  /// Calls `visit` on items that stand side by side, so that only the longest of them counts.
  template <class Items, class Visit>
  void forEachBranch(const Items& items, const Visit& visit) {
    const size_t start = length_;
    size_t longest = start;
    for (const auto& item : items) {
      length_ = start;
      visit(item);
      longest = std::max(longest, length_);
    }
    length_ = longest;
  }

 private:
  const Reporter& reporter_;
  size_t length_ = 0;
};

/// Stops the lowering of the text at `span` once it has unfolded too far.
class PlanLimit {
 public:
  PlanLimit(const Reporter& reporter, Span span) : reporter_(reporter), span_(span) {}

  void check(const ir::Plan& plan) const {
    if (plan.size() <= kLargestPlan) return;
    reporter_.exceedLimit(
        span_,
        fmt::format("the query unfolds into more operators than the limit of {}", kLargestPlan),
        "nest fewer repetitions and filters");
  }

 private:
  const Reporter& reporter_;
  Span span_;
};

}  // namespace trivium::frontend

#pragma once

// Parsing and every later stage recurse over a query. These limits keep that within the stack.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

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
    ++links_;
    check(span);
  }

  /// For a part of an expression that becomes an operator, and so follows those of other operands.
  void addOperator(Span span) {
    ++operators_;
    check(span);
  }

  /// Calls `visit` on the operands of one expression. Of their links, only the most count.
  template <class Items, class Visit>
  void forEachOperand(const Items& items, const Visit& visit) {
    const size_t start = links_;
    size_t longest = start;
    for (const auto& item : items) {
      links_ = start;
      visit(item);
      longest = std::max(longest, links_);
    }
    links_ = longest;
  }

  /// Calls `visit` on items that stand side by side, so that only the longest of them counts.
  template <class Items, class Visit>
  void forEachBranch(const Items& items, const Visit& visit) {
    const size_t start = operators_;
    forEachOperand(items, [&](const auto& item) {
      visit(item);
      links_ += std::exchange(operators_, start) - start;
    });
  }

 private:
  void check(Span span) const {
    if (links_ + operators_ <= kLongestChain) return;
    reporter_.exceedLimit(
        span, fmt::format("the query chains more operations than the limit of {}", kLongestChain),
        "split it into several queries");
  }

  const Reporter& reporter_;
  size_t links_ = 0;
  size_t operators_ = 0;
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

#pragma once

#include <array>

#include "ir/algebra.h"

namespace trivium::ir {

struct ScanStatistics {
  double rows = 0;
  /// How many different terms the matches have in subject, predicate, object and graph.
  std::array<double, 4> distinct{};
};

/// All that rewrites and the planner know of the data.
class Statistics {
 public:
  virtual ~Statistics() = default;

  /// An estimate, from the scan's constants alone.
  virtual ScanStatistics estimate(const Scan& scan) const = 0;
  /// Never an estimate: true only if the scan matches nothing in any data that the plan will see.
  virtual bool isCertainlyEmpty(const Scan& scan) const = 0;
};

/// For plans that must run on any data: a middling graph of which nothing is certain.
class UnknownData final : public Statistics {
 public:
  ScanStatistics estimate(const Scan& scan) const override {
    ScanStatistics guess{1e7, {1e5, 1e2, 1e5, 10}};
    const std::array operands = {scan.subject, scan.predicate, scan.object};
    for (size_t i = 0; i < operands.size(); ++i) {
      if (std::holds_alternative<Term>(operands[i])) guess.rows /= guess.distinct[i];
    }
    return guess;
  }
  bool isCertainlyEmpty(const Scan& /*scan*/) const override { return false; }
};

}  // namespace trivium::ir

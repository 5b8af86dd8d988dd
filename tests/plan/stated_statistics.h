#pragma once

#include <map>
#include <string>

#include "ir/statistics.h"

namespace trivium::test {

/// A graph that is known by its counts alone, with terms that are spread evenly.
class StatedStatistics final : public ir::Statistics {
 public:
  struct Counts {
    uint64_t triples, subjects, objects;
  };

  /// Each line has a predicate, as `:name`, and its three counts. `#` starts a comment.
  explicit StatedStatistics(const std::string& text);

  ir::ScanStatistics estimate(const ir::Scan& scan) const override;
  bool isCertainlyEmpty(const ir::Scan& scan) const override { return estimate(scan).rows == 0; }
  std::unique_ptr<ir::Links> linksOf(const ir::Scan& scan) const override;

 private:
  std::map<Term, Counts> predicates_;
};

/// What `:` stands for.
inline constexpr std::string_view kStatedPrefix = "x:";

}  // namespace trivium::test

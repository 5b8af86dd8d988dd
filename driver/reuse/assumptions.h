#pragma once

// What a plan has taken from the statistics, and so whether it is still right, and still good, for
// other data.

#include <map>

#include "ir/statistics.h"
#include "support/parameter.h"

namespace trivium {

class Assumptions {
 public:
  /// Whether all that was certain still is, and no size has drifted far.
  bool holdFor(const ir::Statistics& statistics) const;
  /// Whether some parameter stands for a term with far more triples than the plan expects.
  bool meetHub(const Substitution& arguments, const ir::Statistics& statistics) const;

 private:
  friend class NotingStatistics;

  /// The constants of a scan, in the order of its operands.
  using Constants = std::vector<std::optional<Term>>;
  struct OfScan {
    ir::Scan scan;
    std::optional<double> rows;
    bool isEmpty = false, leadsToNodes = false;
  };

  OfScan& of(const ir::Scan& scan);

  std::map<Constants, OfScan> scans_;
  std::map<ir::RelationName, double> rowsOfRelations_;
};

/// Passes on the answers of other statistics, and notes them.
class NotingStatistics final : public ir::Statistics {
 public:
  NotingStatistics(const ir::Statistics& source, Assumptions& notes)
      : source_(source), notes_(notes) {}

  ir::ScanStatistics estimate(const ir::Scan& scan) const override;
  bool isCertainlyEmpty(const ir::Scan& scan) const override;
  bool hasOnlyNodesAsObjects(const ir::Scan& scan) const override;
  std::optional<ir::RelationStatistics> ofRelation(const ir::RelationName& name) const override;

  Families familiesOfObjects(const ir::Scan& scan) const override {
    return source_.familiesOfObjects(scan);
  }
  std::unique_ptr<ir::Links> linksOf(const ir::Scan& scan) const override {
    return source_.linksOf(scan);
  }
  std::optional<double> shareMatching(const ir::Read& read) const override {
    return source_.shareMatching(read);
  }
  std::optional<double> rowsAlike(const ir::RelationName& name,
                                  const std::vector<size_t>& columns) const override {
    return source_.rowsAlike(name, columns);
  }
  double partitionsAskedInVain() const override { return source_.partitionsAskedInVain(); }

 private:
  const ir::Statistics& source_;
  Assumptions& notes_;
};

}  // namespace trivium

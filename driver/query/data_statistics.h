#pragma once

#include <map>

#include "ir/statistics.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// The partitions in which a scan may have matches.
TripleSelection selectionOf(const ir::Scan& scan);

/// Reads the planner's statistics off the indexes of the data. A parameter counts as a typical
/// term of its position.
class DataStatistics final : public ir::Statistics {
 public:
  explicit DataStatistics(const rt::Dataset& data) : data_(data) {}

  ir::ScanStatistics estimate(const ir::Scan& scan) const override;
  bool isCertainlyEmpty(const ir::Scan& scan) const override;
  bool hasOnlyNodesAsObjects(const ir::Scan& scan) const override;
  Families familiesOfObjects(const ir::Scan& scan) const override;
  std::unique_ptr<ir::Links> linksOf(const ir::Scan& scan) const override;
  std::optional<double> shareMatching(const ir::Read& read) const override;
  std::optional<double> rowsAlike(const ir::RelationName& name,
                                  const std::vector<size_t>& columns) const override;
  double partitionsAskedInVain() const override;
  std::optional<ir::RelationStatistics> ofRelation(const ir::RelationName& name) const override;

 private:
  ir::ScanStatistics countsOf(const TripleSelection& matches) const;

  const rt::Dataset& data_;
  /// Counting may go through very many partitions.
  mutable std::map<TripleSelection, ir::ScanStatistics> counts_;
  mutable std::map<TripleSelection, bool> leadsToNodes_;
};

}  // namespace trivium

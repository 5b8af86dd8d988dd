#include "driver/reuse/assumptions.h"

#include <algorithm>

#include "ir/traverse.h"

namespace trivium {
namespace {

/// So few rows more or less decide nothing.
constexpr double kNegligibleRows = 200;
constexpr double kDriftFactor = 2, kHubFactor = 16;

bool outgrows(double rows, double others, double factor) {
  return rows + kNegligibleRows > factor * (others + kNegligibleRows);
}

bool areAlike(double rows, double others) {
  return !outgrows(rows, others, kDriftFactor) && !outgrows(others, rows, kDriftFactor);
}

}  // namespace

Assumptions::OfScan& Assumptions::of(const ir::Scan& scan) {
  Constants constants;
  for (const ir::Operand& operand : ir::operandsOf(scan)) {
    const auto* term = std::get_if<Term>(&operand);
    constants.push_back(term ? std::optional(*term) : std::nullopt);
  }
  return scans_.try_emplace(std::move(constants), scan).first->second;
}

bool Assumptions::holdFor(const ir::Statistics& statistics) const {
  for (const auto& [name, rows] : rowsOfRelations_) {
    const std::optional<ir::RelationStatistics> now = statistics.ofRelation(name);
    if (!now || !areAlike(now->rows, rows)) return false;
  }
  return std::ranges::all_of(scans_, [&](const auto& entry) {
    const auto& [scan, rows, isEmpty, leadsToNodes] = entry.second;
    if (isEmpty && !statistics.isCertainlyEmpty(scan)) return false;
    if (leadsToNodes && !statistics.hasOnlyNodesAsObjects(scan)) return false;
    return !rows || areAlike(statistics.estimate(scan).rows, *rows);
  });
}

bool Assumptions::meetHub(const Substitution& arguments, const ir::Statistics& statistics) const {
  return std::ranges::any_of(scans_, [&](const auto& entry) {
    const auto isOpen = [](const std::optional<Term>& term) { return term && isParameter(*term); };
    if (!entry.second.rows || std::ranges::none_of(entry.first, isOpen)) return false;
    ir::Scan scan = entry.second.scan;
    for (ir::Operand* end : {&scan.subject, &scan.object}) {
      if (auto* term = std::get_if<Term>(end)) *term = Term(substituted(*term, arguments));
    }
    return outgrows(statistics.estimate(scan).rows, *entry.second.rows, kHubFactor);
  });
}

ir::ScanStatistics NotingStatistics::estimate(const ir::Scan& scan) const {
  const ir::ScanStatistics counts = source_.estimate(scan);
  notes_.of(scan).rows = counts.rows;
  return counts;
}

bool NotingStatistics::isCertainlyEmpty(const ir::Scan& scan) const {
  const bool isEmpty = source_.isCertainlyEmpty(scan);
  if (isEmpty) notes_.of(scan).isEmpty = true;
  return isEmpty;
}

bool NotingStatistics::hasOnlyNodesAsObjects(const ir::Scan& scan) const {
  const bool leadsToNodes = source_.hasOnlyNodesAsObjects(scan);
  if (leadsToNodes) notes_.of(scan).leadsToNodes = true;
  return leadsToNodes;
}

std::optional<ir::RelationStatistics> NotingStatistics::ofRelation(
    const ir::RelationName& name) const {
  std::optional<ir::RelationStatistics> counts = source_.ofRelation(name);
  if (counts) notes_.rowsOfRelations_[name] = counts->rows;
  return counts;
}

}  // namespace trivium

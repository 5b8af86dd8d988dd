#include "driver/data_statistics.h"

#include <algorithm>
#include <set>
#include <utility>

#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium {
namespace {

std::optional<Term> constantOf(const ir::Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term && !isParameter(*term) ? std::optional(*term) : std::nullopt;
}

/// From the matches with any term in place of each parameter, to those with one.
ir::ScanStatistics perParameter(ir::ScanStatistics all, const ir::Scan& scan) {
  const std::vector<ir::Operand> operands = ir::operandsOf(scan);
  for (size_t i = 0; i < operands.size() && all.rows > 0; ++i) {
    const auto* term = std::get_if<Term>(&operands[i]);
    if (!term || !isParameter(*term)) continue;
    all.rows = std::max(1.0, all.rows / std::exchange(all.distinct[i], 1));
    for (double& distinct : all.distinct) distinct = std::min(distinct, all.rows);
  }
  return all;
}

}  // namespace

ir::ScanStatistics DataStatistics::estimate(const ir::Scan& scan) const {
  const auto idOf = [&](const ir::Operand& operand) -> std::optional<uint32_t> {
    const std::optional<Term> term = constantOf(operand);
    return term ? std::optional(static_cast<uint32_t>(data_.dictionary().find(term->text())))
                : std::nullopt;
  };
  const std::optional<uint32_t> subject = idOf(scan.subject);
  const std::optional<uint32_t> object = idOf(scan.object);
  const TripleSelection selection{scan.graph.has_value(),
                                  scan.graph ? constantOf(*scan.graph) : std::nullopt,
                                  constantOf(scan.predicate)};

  double rows = 0;
  double subjects = 0;
  double objects = 0;
  std::set<rt::TermId> predicates, graphs;
  for (const rt::Partition& partition : data_.partitionsOf(selection)) {
    uint64_t matches = subject ? partition.rowsWith(rt::Side::Subject, *subject) : partition.rows();
    if (object && matches > 0) {
      matches = std::min(subject ? 1 : matches, partition.rowsWith(rt::Side::Object, *object));
    }
    if (matches == 0) continue;
    rows += matches;
    subjects += std::min(matches, partition.distinctKeys(rt::Side::Subject));
    objects += std::min(matches, partition.distinctKeys(rt::Side::Object));
    predicates.insert(partition.predicate);
    graphs.insert(partition.graph);
  }
  const double terms = data_.dictionary().size();
  return perParameter(
      {rows,
       {subject ? 1 : std::min(subjects, terms), static_cast<double>(predicates.size()),
        object ? 1 : std::min(objects, terms), static_cast<double>(graphs.size())}},
      scan);
}

}  // namespace trivium

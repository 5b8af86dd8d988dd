#include "driver/data_statistics.h"

#include <algorithm>
#include <set>

namespace trivium {
namespace {

std::optional<Term> constantOf(const ir::Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term ? std::optional(*term) : std::nullopt;
}

}  // namespace

ir::ScanStatistics DataStatistics::estimate(const ir::Scan& scan) const {
  const auto idOf = [&](const ir::Operand& operand) -> std::optional<uint32_t> {
    const auto* term = std::get_if<Term>(&operand);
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
  return {rows,
          {subject ? 1 : std::min(subjects, terms), static_cast<double>(predicates.size()),
           object ? 1 : std::min(objects, terms), static_cast<double>(graphs.size())}};
}

}  // namespace trivium

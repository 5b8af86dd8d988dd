#include "driver/query/data_statistics.h"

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

using End = ir::Links::End;

End opposite(End end) { return end == End::Subject ? End::Object : End::Subject; }

/// The pairs of one piece of a partition, or those of them that have a given term at one end.
class PieceLinks final : public ir::Links {
 public:
  struct Fixed {
    End end;
    rt::TermId term;
  };

  PieceLinks(const rt::Piece& piece, std::optional<Fixed> fixed) : piece_(piece), fixed_(fixed) {}

  uint64_t count() const override {
    return fixed_ ? by(fixed_->end).rowsWith(fixed_->term) : piece_.rows();
  }
  Node nodeAt(End end, uint64_t number) const override {
    if (fixed_ && fixed_->end == end) return raw(fixed_->term);
    const rt::Adjacency& side = by(opposite(end));
    return raw(side.valueAt((fixed_ ? side.firstRowOf(fixed_->term) : 0) + number));
  }
  uint64_t countWith(End end, Node node) const override {
    const rt::TermId term{node};
    if (!fixed_) return by(end).rowsWith(term);
    if (fixed_->end == end) return term == fixed_->term ? count() : 0;
    return by(fixed_->end).contains({fixed_->term, term}) ? 1 : 0;
  }
  std::vector<Node> follow(End end, Node node, size_t limit) const override {
    std::vector<Node> nodes(std::min<uint64_t>(limit, countWith(end, node)));
    const uint32_t first = by(end).firstRowOf(rt::TermId{node});
    for (size_t i = 0; i < nodes.size(); ++i)
      nodes[i] = raw(fixed_ && fixed_->end != end ? fixed_->term : by(end).valueAt(first + i));
    return nodes;
  }

 private:
  const rt::Adjacency& by(End end) const {
    return piece_.by(end == End::Subject ? rt::Side::Subject : rt::Side::Object);
  }

  rt::Piece piece_;
  std::optional<Fixed> fixed_;
};

}  // namespace

TripleSelection selectionOf(const ir::Scan& scan) {
  return {scan.graph.has_value(), scan.graph ? constantOf(*scan.graph) : std::nullopt,
          constantOf(scan.predicate)};
}

ir::ScanStatistics DataStatistics::estimate(const ir::Scan& scan) const {
  const auto idOf = [&](const ir::Operand& operand) -> std::optional<rt::TermId> {
    const std::optional<Term> term = constantOf(operand);
    return term ? std::optional(data_.dictionary().find(term->text())) : std::nullopt;
  };
  const std::optional<rt::TermId> subject = idOf(scan.subject);
  const std::optional<rt::TermId> object = idOf(scan.object);

  double rows = 0;
  double subjects = 0;
  double objects = 0;
  std::set<rt::TermId> predicates, graphs;
  for (const rt::Partition& partition : data_.partitionsOf(selectionOf(scan))) {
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

std::unique_ptr<ir::Links> DataStatistics::linksOf(const ir::Scan& scan) const {
  const TripleSelection selection = selectionOf(scan);
  const std::optional<Term> subject = constantOf(scan.subject);
  const std::optional<Term> object = constantOf(scan.object);
  const auto isUnknown = [](const ir::Operand& operand) {
    return std::holds_alternative<Term>(operand) && !constantOf(operand);
  };
  if (!selection.predicate || (subject && object) ||
      std::ranges::any_of(ir::operandsOf(scan), isUnknown))
    return nullptr;
  const std::vector<rt::Partition> partitions = data_.partitionsOf(selection);
  if (partitions.size() != 1) return nullptr;
  // Updates leave small pieces on top of a large one, which stands for them all.
  const rt::Piece& piece = partitions.front().pieces.front();
  if (piece.removes || piece.rows() < partitions.front().rows() / 2) return nullptr;

  std::optional<PieceLinks::Fixed> fixed;
  if (const std::optional<Term>& term = subject ? subject : object)
    fixed = {subject ? End::Subject : End::Object, data_.dictionary().find(term->text())};
  auto links = std::make_unique<PieceLinks>(piece, fixed);
  return links->count() > 0 ? std::move(links) : nullptr;
}

}  // namespace trivium

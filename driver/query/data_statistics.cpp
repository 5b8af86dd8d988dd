#include "driver/query/data_statistics.h"

#include <algorithm>
#include <atomic>
#include <unordered_set>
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

TripleSelection selectionWithEndsOf(const ir::Scan& scan) {
  TripleSelection selection = selectionOf(scan);
  selection.subject = constantOf(scan.subject);
  selection.object = constantOf(scan.object);
  return selection;
}

/// Visits each partition that may have such triples, with a bound on their number, until `visit`
/// says to stop. Returns whether it came to the end.
template <class Visit>
bool forEachMatch(const rt::Dataset& data, const TripleSelection& matches, const Visit& visit) {
  const std::optional<rt::PartitionRange> range = data.rangeOf(matches);
  if (!range) return true;
  const std::optional<rt::FixedEnd>& end = range->end;
  std::optional<rt::TermId> object;
  if (matches.subject && matches.object) object = data.dictionary().find(matches.object->text());
  return data.forEachPartition(*range, [&](const rt::Partition& partition) {
    uint64_t count = end ? partition.rowsWith(end->side, end->term) : partition.rows();
    if (object && count > 0) count = partition.rowsWith(rt::Side::Object, *object) > 0 ? 1 : 0;
    return count == 0 || visit(partition, count);
  });
}

/// False also if that would take long to find out. Removed triples count too.
bool leadOnlyToNodes(const rt::Dataset& data, const TripleSelection& matches) {
  constexpr uint64_t kMostObjectsSeen = 1'000'000;
  const auto isNode = [&](rt::TermId term) {
    return rt::isNode(data.dictionary().value(term).tag.kind);
  };
  const auto leadsToNodes = [&](const rt::Adjacency& objects) {
    for (uint32_t position = 0; position < objects.view.positions; ++position) {
      const rt::TermId object = objects.keyAt(position);
      if (objects.rowsWith(object) > 0 && !isNode(object)) return false;
    }
    return true;
  };
  const rt::TermId subject =
      matches.subject ? data.dictionary().find(matches.subject->text()) : rt::TermId::Unbound;
  uint64_t seen = 0;
  return forEachMatch(data, matches, [&](const rt::Partition& partition, uint64_t count) {
    seen += matches.subject ? count : partition.distinctKeys(rt::Side::Object);
    if (seen > kMostObjectsSeen) return false;
    if (matches.subject)
      return std::ranges::all_of(partition.pairs(rt::Side::Subject, subject), isNode,
                                 &rt::Pair::value);
    return std::ranges::all_of(partition.pieces, [&](const rt::Piece& piece) {
      const std::atomic_ref known(*piece.objects);
      if (known == rt::Objects::Unknown)
        known = leadsToNodes(piece.by(rt::Side::Object)) ? rt::Objects::Nodes
                                                         : rt::Objects::SomeLiterals;
      return known == rt::Objects::Nodes;
    });
  });
}

Families familiesOf(rt::Kind kind) {
  switch (kind) {
    case rt::Kind::Iri:
    case rt::Kind::Blank: return {Family::Nodes};
    case rt::Kind::Integer: return {Family::Integers};
    case rt::Kind::Decimal: return {Family::Decimals};
    case rt::Kind::Double: return {Family::Doubles};
    case rt::Kind::String:
    case rt::Kind::LangString: return {Family::Strings};
    case rt::Kind::DateTime:
    case rt::Kind::Date:
    case rt::Kind::Time: return {Family::Moments};
    default: return {};
  }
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

ir::ScanStatistics DataStatistics::countsOf(const TripleSelection& matches) const {
  double rows = 0;
  double subjects = 0;
  double objects = 0;
  std::vector<rt::TermId> graphs;
  std::unordered_set<rt::TermId> predicates;
  forEachMatch(data_, matches, [&](const rt::Partition& partition, uint64_t count) {
    rows += count;
    subjects += std::min(count, partition.distinctKeys(rt::Side::Subject));
    objects += std::min(count, partition.distinctKeys(rt::Side::Object));
    predicates.insert(partition.predicate);
    if (graphs.empty() || graphs.back() != partition.graph) graphs.push_back(partition.graph);
    return true;
  });
  if (!std::ranges::is_sorted(graphs)) std::ranges::sort(graphs);
  const auto graphCount = std::ranges::unique(graphs).begin() - graphs.begin();
  const double terms = data_.dictionary().size();
  return {rows,
          {matches.subject ? 1 : std::min(subjects, terms), static_cast<double>(predicates.size()),
           matches.object ? 1 : std::min(objects, terms), static_cast<double>(graphCount)}};
}

ir::ScanStatistics DataStatistics::estimate(const ir::Scan& scan) const {
  const TripleSelection matches = selectionWithEndsOf(scan);
  auto known = counts_.find(matches);
  if (known == counts_.end()) known = counts_.emplace(matches, countsOf(matches)).first;
  return perParameter(known->second, scan);
}

bool DataStatistics::isCertainlyEmpty(const ir::Scan& scan) const {
  const auto stop = [](const rt::Partition& /*partition*/, uint64_t /*count*/) { return false; };
  return forEachMatch(data_, selectionWithEndsOf(scan), stop);
}

bool DataStatistics::hasOnlyNodesAsObjects(const ir::Scan& scan) const {
  const auto [known, isNew] = leadsToNodes_.try_emplace(selectionWithEndsOf(scan));
  if (isNew) known->second = leadOnlyToNodes(data_, known->first);
  return known->second;
}

Families DataStatistics::familiesOfObjects(const ir::Scan& scan) const {
  constexpr uint64_t kSamples = 6;
  constexpr size_t kMostPieces = 4;
  Families found;
  size_t pieces = 0;
  const bool sawAll = forEachMatch(
      data_, selectionOf(scan), [&](const rt::Partition& partition, uint64_t /*count*/) {
        for (const rt::Piece& piece : partition.pieces) {
          if (++pieces > kMostPieces) return false;
          const uint64_t samples = std::min<uint64_t>(kSamples, piece.rows());
          for (uint64_t sample = 0; sample < samples; ++sample) {
            const rt::TermId object = piece.by(rt::Side::Subject)
                                          .valueAt((2 * sample + 1) * piece.rows() / (2 * samples));
            found = found | familiesOf(data_.dictionary().value(object).tag.kind);
          }
        }
        return true;
      });
  return sawAll ? found : Families::all();
}

std::optional<ir::RelationStatistics> DataStatistics::ofRelation(
    const ir::RelationName& name) const {
  const auto found = data_.relations().byName.find(name);
  if (found == data_.relations().byName.end()) return std::nullopt;
  const std::vector<uint64_t>& distinct = found->second.distinctTerms();
  return ir::RelationStatistics{static_cast<double>(found->second.rows().count),
                                {distinct.begin(), distinct.end()},
                                found->second.sortedOrders()};
}

std::optional<double> DataStatistics::shareMatching(const ir::Read& read) const {
  constexpr uint64_t kSamples = 1024, kFewestHits = 2;
  const auto found = data_.relations().byName.find(read.relation.name);
  if (found == data_.relations().byName.end()) return std::nullopt;
  std::vector<std::pair<size_t, rt::TermId>> wanted;
  for (size_t column = 0; column < read.operands.size(); ++column) {
    if (const std::optional<Term> term = constantOf(read.operands[column]))
      wanted.emplace_back(column, data_.dictionary().find(term->text()));
  }
  if (wanted.empty()) return std::nullopt;
  const uint64_t rows = found->second.rows().count, samples = std::min(rows, kSamples);
  uint64_t hits = 0;
  for (uint64_t sample = 0; sample < samples; ++sample) {
    hits += std::ranges::all_of(wanted,
                                [&](const auto& cell) {
                                  return found->second.at(sample * rows / samples, cell.first) ==
                                         cell.second;
                                })
                ? 1
                : 0;
  }
  if (hits < kFewestHits) return std::nullopt;
  return static_cast<double>(hits) / static_cast<double>(samples);
}

std::optional<double> DataStatistics::rowsAlike(const ir::RelationName& name,
                                                const std::vector<size_t>& columns) const {
  constexpr uint64_t kSamples = 512, kFewestPairs = 4;
  const auto found = data_.relations().byName.find(name);
  if (found == data_.relations().byName.end()) return std::nullopt;
  const uint64_t rows = found->second.rows().count, samples = std::min(rows, kSamples);
  std::vector<uint64_t> hashes(samples);
  for (const size_t column : columns) {
    for (uint64_t sample = 0; sample < samples; ++sample) {
      const rt::TermId term = found->second.at(sample * rows / samples, column);
      hashes[sample] = (hashes[sample] ^ raw(term)) * rt::kHashFactor;
    }
  }
  std::ranges::sort(hashes);
  uint64_t pairs = 0;
  for (uint64_t sample = 1, equal = 0; sample < samples; ++sample)
    pairs += equal = hashes[sample] == hashes[sample - 1] ? equal + 1 : 0;
  if (pairs < kFewestPairs) return std::nullopt;
  return 1 + 2.0 * static_cast<double>(pairs * (rows - 1)) /
                 static_cast<double>(samples * (samples - 1));
}

double DataStatistics::partitionsAskedInVain() const {
  return rt::piecesAskedInVain(data_.layers());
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
  std::vector<rt::Partition> partitions;
  forEachMatch(data_, selection, [&](const rt::Partition& partition, uint64_t /*count*/) {
    partitions.push_back(partition);
    return partitions.size() == 1;
  });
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

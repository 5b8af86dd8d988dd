#include "runtime/store/gatherer.h"

#include <algorithm>
#include <utility>

namespace trivium::rt {

Gatherer::Gatherer(const Dataset& data, resource::Triples wanted)
    : data_(data), wanted_(std::move(wanted)), partitions_(data.partitionsOf(wanted_.selection)) {
  // Only the index knows how to leave out what lies beyond a block.
  if (data.block()) return;
  for (const Partition& partition : partitions_)
    lookupsLeft_ += static_cast<int64_t>(partition.rows());
}

std::vector<Gatherer::Stretch> Gatherer::stretches() const {
  std::vector<Stretch> all;
  const KeyRange keys =
      data_.block() ? data_.block()->terms : KeyRange{TermId{0}, TermId{data_.dictionary().size()}};
  for (const Partition& partition : partitions_) {
    const Piece& largest = *std::ranges::max_element(partition.pieces, {}, &Piece::rows);
    const Adjacency& bySubject = largest.by(Side::Subject);
    const uint64_t parts = data_.block() ? 1 : 1 + largest.rows() / resource::Stretches::kUsualRows;
    TermId first = keys.first;
    for (uint64_t part = 1; part <= parts; ++part) {
      const TermId end =
          part == parts ? keys.end : bySubject.keyAt(bySubject.view.positions * part / parts);
      if (first < end)
        all.push_back({partition.predicate, partition.graph, first, TermId{raw(end) - 1}});
      first = end;
    }
  }
  return all;
}

Pairs Gatherer::pairsIn(const Stretch& stretch) const {
  const auto placeOf = [](const Partition& each) { return std::pair(each.graph, each.predicate); };
  const Partition& partition = *std::ranges::lower_bound(
      partitions_, std::pair(stretch.graph, stretch.predicate), {}, placeOf);
  const Side side = data_.block() ? data_.block()->side : Side::Subject;
  Pairs pairs = partition.pairsWith(side, {stretch.firstKey, TermId{raw(stretch.lastKey) + 1}});
  if (side == Side::Object) {
    for (Pair& pair : pairs) std::swap(pair.key, pair.value);
  }
  return pairs;
}

void Gatherer::addRowsWith(TermId key, GrowingArray<TermId>& rows) {
  if (lookupsLeft_.load(std::memory_order_relaxed) <= 0) return addSortedRowsWith(key, rows);
  lookupsLeft_ -= std::ssize(partitions_);
  const Side side = wanted_.order.front() == Position::Subject ? Side::Subject : Side::Object;
  for (const Partition& partition : partitions_) {
    if (partition.rowsWith(side, key) == 0) continue;
    for (const Pair pair : partition.pairs(side, key)) {
      const std::array quad = partition.quadOf(side, pair);
      for (const Position wanted : wanted_.order) rows.push(quad[static_cast<size_t>(wanted)]);
    }
  }
}

void Gatherer::addSortedRowsWith(TermId key, GrowingArray<TermId>& rows) {
  std::call_once(sorting_, [&] {
    // The query's own threads are all in the pipeline that asks.
    ThreadPool alone(1);
    sorted_ = data_.index(wanted_, alone);
  });
  const uint32_t position = sorted_->positionOf(raw(key));
  if (position >= sorted_->positions) return;
  const size_t rest = width() - 1;
  for (size_t row = sorted_->offsets[position]; row < sorted_->offsets[position + 1]; ++row) {
    rows.push(key);
    for (size_t word = 0; word < rest; ++word) rows.push(TermId{sorted_->rest[row * rest + word]});
  }
}

}  // namespace trivium::rt

#include "runtime/store/gatherer.h"

#include <algorithm>
#include <utility>

namespace trivium::rt {

Gatherer::Gatherer(const Dataset& data, resource::Triples wanted)
    : data_(data), wanted_(std::move(wanted)), range_(data.rangeOf(wanted_.selection)) {}

std::vector<Gatherer::Stretch> Gatherer::stretches() const {
  std::vector<Stretch> all;
  if (!range_) return all;
  const KeyRange keys{TermId{0}, TermId{data_.dictionary().size()}};
  data_.forEachPartition(*range_, [&](const Partition& partition) {
    const Piece& largest = *std::ranges::max_element(partition.pieces, {}, &Piece::rows);
    const Adjacency& bySubject = largest.by(Side::Subject);
    const uint64_t parts = 1 + largest.rows() / resource::Stretches::kUsualRows;
    TermId first = keys.first;
    for (uint64_t part = 1; part <= parts; ++part) {
      const TermId end =
          part == parts ? keys.end : bySubject.keyAt(bySubject.view.positions * part / parts);
      if (first < end)
        all.push_back({partition.predicate, partition.graph, first, TermId{raw(end) - 1}});
      first = end;
    }
    return true;
  });
  return all;
}

std::vector<Gatherer::Size> Gatherer::sizes() const {
  std::vector<Size> all;
  if (!range_) return all;
  data_.forEachPartition(*range_, [&](const Partition& partition) {
    all.push_back({partition.predicate, partition.graph, partition.rows()});
    return true;
  });
  return all;
}

Pairs Gatherer::pairsIn(const Stretch& stretch) const {
  const PartitionKey key{stretch.graph, stretch.predicate};
  Pairs pairs;
  data_.forEachPartition({.first = key,
                          .last = key,
                          .isStated = range_ && range_->isStated,
                          .isOfParts = range_ && range_->isOfParts},
                         [&](const Partition& partition) {
                           pairs = partition.pairsWith(
                               Side::Subject, {stretch.firstKey, TermId{raw(stretch.lastKey) + 1}});
                           return false;
                         });
  return pairs;
}

void Gatherer::prepareLookups() {
  lookupsPerKey_ = static_cast<int64_t>(piecesAskedInVain(data_.layers()));
  std::vector<Partition> few;
  const bool areFew = data_.forEachPartition(*range_, [&](const Partition& partition) {
    few.push_back(partition);
    return std::ssize(few) <= lookupsPerKey_;
  });
  if (!areFew) {
    for (const auto& layer : data_.layers()) lookupsLeft_ += static_cast<int64_t>(layer->weight());
    return;
  }
  for (const Partition& partition : few) lookupsLeft_ += static_cast<int64_t>(partition.rows());
  lookupsPerKey_ = std::ssize(few);
  partitions_ = std::move(few);
}

void Gatherer::addRowsWith(TermId key, GrowingArray<TermId>& rows) {
  if (!range_) return;
  std::call_once(preparing_, [&] { prepareLookups(); });
  if (lookupsLeft_.load(std::memory_order_relaxed) <= 0) return addSortedRowsWith(key, rows);
  const Side side = sideOf(wanted_.order.front());
  const auto addRowsIn = [&](const Partition& partition) {
    if (partition.rowsWith(side, key) == 0) return;
    for (const Pair pair : partition.pairs(side, key)) {
      const std::array quad = partition.quadOf(side, pair);
      for (const Position wanted : wanted_.order) rows.push(quad[static_cast<size_t>(wanted)]);
    }
  };
  int64_t lookups = lookupsPerKey_;
  if (partitions_) {
    constexpr size_t kAhead = 12;
    for (size_t at = 0; at < partitions_->size() + kAhead; ++at) {
      if (at < partitions_->size()) (*partitions_)[at].pieces.front().by(side).prefetch(key);
      if (at >= kAhead) addRowsIn((*partitions_)[at - kAhead]);
    }
  } else {
    PartitionRange withKey = *range_;
    withKey.end = {side, key};
    data_.forEachPartition(withKey, [&](const Partition& partition) {
      addRowsIn(partition);
      ++lookups;
      return true;
    });
  }
  lookupsLeft_ -= lookups;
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

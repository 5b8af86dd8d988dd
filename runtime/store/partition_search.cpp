#include "runtime/store/partition_search.h"

#include <algorithm>

namespace trivium::rt {
namespace {

/// So many pieces are asked as soon as a directory is.
constexpr size_t kFewPieces = 16;

/// The first number from `low` up to `high` whose key is not `isBefore`.
template <class Test>
size_t firstBeyond(const Layer& layer, size_t low, size_t high, const Test& isBefore) {
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (isBefore(layer.keyAt(middle))) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// The numbers of the pieces that may be in the range, ascending. Nothing if any may.
std::optional<std::vector<uint32_t>> listedIn(const PieceDirectory& directory,
                                              const PartitionRange& range) {
  std::vector<uint32_t> numbers;
  const auto add = [&](const Adjacency& list, TermId term) {
    for (const Pair pair : list.pairsWith(term)) numbers.push_back(raw(pair.value));
  };
  const auto countWith = [&](FixedEnd end) {
    const Adjacency& list = directory.by(end.side);
    return list.rowsWith(end.term) + list.rowsWith(PieceDirectory::kAnyTerm);
  };
  if (range.predicate &&
      (!range.end || directory.predicates.rowsWith(*range.predicate) < countWith(*range.end))) {
    add(directory.predicates, *range.predicate);
  } else if (range.end) {
    add(directory.by(range.end->side), range.end->term);
    add(directory.by(range.end->side), PieceDirectory::kAnyTerm);
    if (!std::ranges::is_sorted(numbers)) std::ranges::sort(numbers);
  } else {
    return std::nullopt;
  }
  return numbers;
}

/// Goes through the pieces of one layer.
class PieceCursor {
 public:
  PieceCursor(const Layer& layer, const PartitionRange& range) : layer_(layer), range_(range) {
    untaken_ = firstBeyond(layer, 0, layer.size(), [&](auto key) { return key < range.first; });
    // A partition has at most two pieces in a layer.
    const size_t farthest =
        range.first == range.last ? std::min(layer.size(), untaken_ + 2) : layer.size();
    end_ = firstBeyond(layer, untaken_, farthest, [&](auto key) { return key <= range.last; });
    if (layer.directory() != nullptr && end_ - untaken_ > kFewPieces)
      listed_ = listedIn(*layer.directory(), range);
    seek(untaken_);
  }

  /// That of its next piece in the range.
  const std::optional<PartitionKey>& key() const { return key_; }

  /// Adds its pieces of the partition, which must not lie beyond `key()`. They may be out of the
  /// range, if it is another layer's piece that has the range's end.
  void takePiecesOf(Partition& partition) {
    const PartitionKey wanted = partition.key();
    untaken_ = firstBeyond(layer_, untaken_, next_, [&](auto key) { return key < wanted; });
    for (; untaken_ < end_ && layer_.keyAt(untaken_) == wanted; ++untaken_)
      partition.pieces.push_back(layer_.pieceAt(untaken_));
    if (untaken_ > next_) seek(untaken_);
  }

 private:
  void seek(size_t from) {
    for (next_ = candidateFrom(from); next_ < end_; next_ = candidateFrom(next_ + 1)) {
      key_ = layer_.keyAt(next_);
      if (range_.predicate && key_->predicate != *range_.predicate) continue;
      if (!range_.end || layer_.pieceAt(next_).by(range_.end->side).rowsWith(range_.end->term) > 0)
        return;
    }
    key_.reset();
  }

  size_t candidateFrom(size_t number) {
    if (!listed_) return number;
    while (inList_ < listed_->size() && (*listed_)[inList_] < number) ++inList_;
    return inList_ < listed_->size() ? std::min<size_t>((*listed_)[inList_], end_) : end_;
  }

  const Layer& layer_;
  const PartitionRange& range_;
  std::optional<std::vector<uint32_t>> listed_;
  size_t inList_ = 0;
  /// Numbers of pieces, in this order.
  size_t untaken_, next_ = 0, end_;
  std::optional<PartitionKey> key_;
};

}  // namespace

bool forEachPartition(LayerSpan layers, const PartitionRange& range,
                      const PartitionVisitor& visit) {
  std::vector<PieceCursor> cursors;
  cursors.reserve(layers.size());
  for (const auto& layer : layers) cursors.emplace_back(*layer, range);

  for (Partition partition{};; partition.pieces.clear()) {
    std::optional<PartitionKey> least;
    for (const PieceCursor& cursor : cursors) {
      if (cursor.key() && (!least || *cursor.key() < *least)) least = cursor.key();
    }
    if (!least) return true;
    partition.graph = least->graph;
    partition.predicate = least->predicate;
    partition.holds = least->holds;
    for (PieceCursor& cursor : cursors) cursor.takePiecesOf(partition);
    if (!visit(partition)) return false;
  }
}

std::vector<Partition> partitionsBetween(LayerSpan layers, PartitionKey first, PartitionKey last) {
  std::vector<Partition> partitions;
  forEachPartition(layers, {first, last}, [&](const Partition& partition) {
    partitions.push_back(partition);
    return true;
  });
  return partitions;
}

uint64_t piecesAskedInVain(LayerSpan layers) {
  uint64_t pieces = 0;
  for (const auto& layer : layers) {
    const PieceDirectory* directory = layer->directory();
    pieces += directory != nullptr
                  ? kFewPieces + directory->by(Side::Subject).rowsWith(PieceDirectory::kAnyTerm)
                  : layer->size();
  }
  return pieces;
}

}  // namespace trivium::rt

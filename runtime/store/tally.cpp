#include "runtime/store/tally.h"

#include <algorithm>

namespace trivium::rt {
namespace {

template <class Visit>
void forEachStatedPiece(const Layer& layer, const Visit& visit) {
  for (size_t at = 0; at < layer.size(); ++at) {
    const PartitionKey key = layer.keyAt(at);
    if (key.holds == Holds::Stated) visit(layer.pieceAt(at));
  }
}

}  // namespace

int64_t growthBy(const Layer& layer) {
  int64_t growth = 0;
  forEachStatedPiece(layer, [&](const Piece& piece) {
    if (piece.key != kGraphList)
      growth += piece.removes ? -int64_t{piece.rows()} : int64_t{piece.rows()};
  });
  return growth;
}

void Tally::note(const Layer& layer) {
  forEachStatedPiece(layer, [&](const Piece& piece) {
    Change& change = changes_[piece.key];
    const Pairs pairs = pairsIn(piece.by(Side::Subject).whole());
    (piece.removes ? change.removed : change.added).append(pairs.data(), pairs.size());
  });
}

const std::map<PartitionKey, Change>& Tally::net() {
  for (auto& [key, change] : changes_) {
    if (change.added.empty() || change.removed.empty()) continue;
    std::ranges::sort(change.added);
    std::ranges::sort(change.removed);
    cancelOut(change.added, change.removed);
  }
  return changes_;
}

ChangeCounts Tally::counts() {
  ChangeCounts counts;
  for (const auto& [key, change] : net()) {
    if (key == kGraphList) continue;
    counts.added += change.added.size();
    counts.removed += change.removed.size();
  }
  return counts;
}

}  // namespace trivium::rt

#include "runtime/store/partition.h"

#include <algorithm>

namespace trivium::rt {
namespace {

template <class Count>
uint64_t signedSum(const std::vector<Piece>& pieces, const Count& count) {
  uint64_t sum = 0;
  for (const Piece& piece : pieces) {
    const uint64_t part = count(piece);
    sum = piece.removes ? sum - part : sum + part;
  }
  return sum;
}

Pairs merged(Pairs some, Pairs others) {
  if (some.empty()) return others;
  Pairs all;
  std::ranges::merge(some, others, all.extend(some.size() + others.size()));
  return all;
}

template <class Read>
Change netOf(const std::vector<Piece>& pieces, const Read& read) {
  Change change;
  // From the newest on, so that the large pieces are merged the fewest times.
  for (size_t at = pieces.size(); at-- > 0;) {
    Pairs& all = pieces[at].removes ? change.removed : change.added;
    all = merged(std::move(all), read(pieces[at]));
  }
  cancelOut(change.added, change.removed);
  return change;
}

}  // namespace

uint64_t Partition::rows() const {
  return signedSum(pieces, [](const Piece& piece) { return piece.rows(); });
}

uint64_t Partition::rowsWith(Side side, TermId key) const {
  return signedSum(pieces, [&](const Piece& piece) { return piece.by(side).rowsWith(key); });
}

uint64_t Partition::distinctKeys(Side side) const {
  uint64_t keys = 0;
  for (const Piece& piece : pieces) keys += piece.removes ? 0 : piece.by(side).distinctKeys;
  return std::min(keys, rows());
}

bool Partition::contains(Pair pair) const {
  const auto holds = [&](const Piece& piece) { return piece.by(Side::Subject).contains(pair); };
  return signedSum(pieces, holds) > 0;
}

Change Partition::net(Side side, std::optional<TermId> key) const {
  return netOf(pieces, [&](const Piece& piece) {
    return key ? piece.by(side).pairsWith(*key) : pairsIn(piece.by(side).whole());
  });
}

Pairs Partition::pairsWith(Side side, KeyRange keys) const {
  return netOf(pieces, [&](const Piece& piece) { return piece.by(side).pairsWith(keys); }).added;
}

Pairs pairsIn(const IndexView& view) {
  Pairs pairs;
  Pair* out = pairs.extend(view.rows);
  for (uint32_t position = 0; position < view.positions; ++position) {
    for (uint32_t row = view.offsets[position]; row < view.offsets[position + 1]; ++row) {
      *out++ = {TermId{view.keyAt(position)}, TermId{view.rest[row]}};
    }
  }
  return pairs;
}

void sortAsSet(Pairs& pairs) {
  if (!std::is_sorted(pairs.begin(), pairs.end())) std::sort(pairs.begin(), pairs.end());
  pairs.truncate(std::unique(pairs.begin(), pairs.end()) - pairs.begin());
}

void cancelOut(Pairs& some, Pairs& others) {
  if (some.empty() || others.empty()) return;
  Pair *one = some.begin(), *other = others.begin();
  Pair *keptOne = one, *keptOther = other;
  while (one != some.end() || other != others.end()) {
    if (other == others.end() || (one != some.end() && *one < *other)) {
      *keptOne++ = *one++;
    } else if (one == some.end() || *other < *one) {
      *keptOther++ = *other++;
    } else {
      ++one;
      ++other;
    }
  }
  some.truncate(keptOne - some.begin());
  others.truncate(keptOther - others.begin());
}

}  // namespace trivium::rt

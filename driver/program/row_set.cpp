#include "driver/program/row_set.h"

#include <algorithm>
#include <numeric>

namespace trivium {

const rt::IndexView& RowSet::sorted(const rt::StoredRelation& relation,
                                    rt::ThreadPool& pool) const {
  std::vector<uint32_t> order(width());
  std::iota(order.begin(), order.end(), 0);
  return relation.index(order, pool);
}

RowSet::RowSet(const rt::StoredRelation& relation, size_t columns, rt::ThreadPool& pool)
    : columns_(columns) {
  const rt::IndexView& index = sorted(relation, pool);
  const size_t rest = width() - 1;
  words_.reserve(index.rows * width());
  for (uint32_t position = 0; position < index.positions; ++position) {
    for (uint64_t row = index.offsets[position]; row < index.offsets[position + 1]; ++row) {
      words_.push_back(index.keyAt(position));
      push({index.rest + row * rest, rest});
    }
  }
}

rt::StoredRelation RowSet::stored(rt::ThreadPool& pool) const {
  rt::GrowingArray<uint32_t> words;
  words.append(words_.data(), words_.size());
  return rt::StoredRelation::ofBag(columns_, std::move(words), pool);
}

RowSet RowSet::merged(const RowSet& other, bool takesOther) const {
  RowSet result(columns_);
  uint64_t theirs = 0;
  for (uint64_t mine = 0; mine < size(); ++mine) {
    for (;
         theirs < other.size() && std::ranges::lexicographical_compare(other.at(theirs), at(mine));
         ++theirs) {
      if (takesOther) result.push(other.at(theirs));
    }
    if (theirs == other.size() || !std::ranges::equal(other.at(theirs), at(mine)))
      result.push(at(mine));
  }
  if (takesOther) result.push(Row(other.words_).subspan(theirs * width()));
  return result;
}

RowSet RowSet::within(const rt::StoredRelation& relation, rt::ThreadPool& pool) const {
  const rt::IndexView& index = sorted(relation, pool);
  const size_t rest = width() - 1;
  const auto restOf = [&](uint64_t row) { return Row(index.rest + row * rest, rest); };
  RowSet result(columns_);
  for (uint64_t mine = 0; mine < size(); ++mine) {
    const uint32_t position = index.positionOf(at(mine).front());
    if (position >= index.positions) continue;
    const Row wanted = at(mine).subspan(1);
    const uint64_t end = index.offsets[position + 1];
    uint64_t low = index.offsets[position];
    for (uint64_t high = end; low < high;) {
      const uint64_t middle = std::midpoint(low, high);
      if (std::ranges::lexicographical_compare(restOf(middle), wanted)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    if (low < end && std::ranges::equal(restOf(low), wanted)) result.push(at(mine));
  }
  return result;
}

}  // namespace trivium

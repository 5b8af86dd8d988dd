#include "runtime/store/relations.h"

#include <bit>
#include <numeric>

namespace trivium::rt {

StoredRelation StoredRelation::ofBag(size_t columns, GrowingArray<uint32_t> words,
                                     ThreadPool& pool) {
  const uint32_t width = wordsFor(columns);
  const RowSpan all{words.data(), words.size() / width};
  std::vector<uint32_t> order(width);
  std::iota(order.begin(), order.end(), 0);
  Index sorted({{&all, 1}, width, order, true}, &pool);
  const IndexView& view = sorted.view();
  words = {};
  ColumnList rows(layoutFor(columns));
  rows.resize(view.rows);
  for (uint32_t position = 0; position < view.positions; ++position) {
    std::fill(rows.placeOf(0, view.offsets[position]), rows.placeOf(0, view.offsets[position + 1]),
              view.keyAt(position));
  }
  for (size_t column = 1; column < width; ++column) {
    uint32_t* cells = rows.placeOf(column, 0);
    for (size_t row = 0; row < view.rows; ++row)
      cells[row] = view.rest[row * (width - 1) + column - 1];
  }
  StoredRelation relation(std::move(rows));
  relation.indexes_.emplace(std::move(order), std::move(sorted));
  return relation;
}

const IndexView& StoredRelation::index(const std::vector<uint32_t>& order, ThreadPool& pool) const {
  return indexes_.try_emplace(order, rows_, layoutFor(columns_.columns()), order, &pool)
      .first->second.view();
}

const std::vector<uint64_t>& StoredRelation::distinctTerms() const {
  for (size_t column = distinctTerms_.size(); column < columns_.columns(); ++column) {
    std::vector<uint64_t> seen;
    for (uint64_t row = 0; row < rows_.count; ++row) {
      const TermId term = at(row, column);
      if (bitmapWordOf(term) >= seen.size()) seen.resize(size_t{bitmapWordOf(term)} + 1);
      seen[bitmapWordOf(term)] |= bitOf(term);
    }
    uint64_t& count = distinctTerms_.emplace_back();
    for (const uint64_t word : seen) count += std::popcount(word);
  }
  return distinctTerms_;
}

}  // namespace trivium::rt

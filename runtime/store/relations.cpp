#include "runtime/store/relations.h"

#include <bit>
#include <numeric>

#include "runtime/store/row_bag.h"

namespace trivium::rt {

StoredRelation StoredRelation::ofBag(size_t columns, GrowingArray<uint32_t> words,
                                     ThreadPool& pool) {
  std::vector<GrowingArray<uint32_t>> parts;
  parts.push_back(std::move(words));
  return ofBags(columns, std::move(parts), pool);
}

StoredRelation StoredRelation::ofBags(size_t columns, std::vector<GrowingArray<uint32_t>> parts,
                                      ThreadPool& pool) {
  const uint32_t width = wordsFor(columns);
  Index sorted = setOf(parts, width, &pool);
  const IndexView& view = sorted.view();
  parts.clear();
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
  std::vector<uint32_t> order(width);
  std::iota(order.begin(), order.end(), 0);
  relation.distinctTerms_ = {sorted.distinctKeys()};
  relation.indexes_.emplace(std::move(order), std::move(sorted));
  return relation;
}

const IndexView& StoredRelation::index(const std::vector<uint32_t>& order, ThreadPool& pool) const {
  return indexes_.try_emplace(order, rows_, layoutFor(columns_.columns()), order, &pool)
      .first->second.view();
}

const std::vector<uint64_t>& StoredRelation::distinctTerms() const {
  for (size_t column = distinctTerms_.size(); column < columns_.columns(); ++column) {
    const std::span<const uint32_t> terms(columns_.placeOf(column, 0), rows_.count);
    uint32_t greatest = 0;
    for (const uint32_t term : terms) greatest = std::max(greatest, term);
    std::vector<uint64_t> seen(size_t{bitmapWordOf(TermId{greatest})} + 1);
    for (const uint32_t term : terms) seen[bitmapWordOf(TermId{term})] |= bitOf(TermId{term});
    uint64_t& count = distinctTerms_.emplace_back();
    for (const uint64_t word : seen) count += std::popcount(word);
  }
  return distinctTerms_;
}

}  // namespace trivium::rt

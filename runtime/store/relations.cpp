#include "runtime/store/relations.h"

#include <numeric>

#include "runtime/store/row_bag.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kFewestRowsToCopyOnThreads = 1 << 14;

uint64_t countDistinct(std::span<const uint32_t> terms) {
  uint32_t greatest = 0;
  for (const uint32_t term : terms) greatest = std::max(greatest, term);
  std::vector<uint64_t> seen(size_t{bitmapWordOf(TermId{greatest})} + 1);
  uint64_t count = 0;
  // Neighbours often share a word, and a test spares them waiting for each other's stores.
  for (const uint32_t term : terms) {
    uint64_t& word = seen[bitmapWordOf(TermId{term})];
    if (hasBit(word, TermId{term})) continue;
    word |= bitOf(TermId{term});
    ++count;
  }
  return count;
}

void copyColumn(const IndexView& view, size_t width, size_t column, uint32_t* cells) {
  if (column > 0) {
    for (size_t row = 0; row < view.rows; ++row)
      cells[row] = view.rest[row * (width - 1) + column - 1];
    return;
  }
  for (uint32_t position = 0; position < view.positions; ++position)
    std::fill(cells + view.offsets[position], cells + view.offsets[position + 1],
              view.keyAt(position));
}

}  // namespace

StoredRelation StoredRelation::ofBag(size_t columns, GrowingArray<uint32_t> words,
                                     ThreadPool& pool) {
  std::vector<GrowingArray<uint32_t>> parts;
  parts.push_back(std::move(words));
  return ofBags(columns, std::move(parts), pool);
}

StoredRelation StoredRelation::ofBags(size_t columns, std::vector<GrowingArray<uint32_t>> parts,
                                      ThreadPool& pool) {
  const Spilling spilling;
  const uint32_t width = wordsFor(columns);
  Index sorted = setOf(parts, width, &pool);
  parts.clear();
  ColumnList rows(layoutFor(columns));
  rows.resize(sorted.view().rows);
  std::vector<uint64_t> distinct(width, sorted.distinctKeys());
  pool.forEach(width, rows.size() >= kFewestRowsToCopyOnThreads, [&](size_t column) {
    uint32_t* cells = rows.placeOf(column, 0);
    copyColumn(sorted.view(), width, column, cells);
    if (column > 0) distinct[column] = countDistinct({cells, rows.size()});
  });
  StoredRelation relation(std::move(rows));
  relation.distinctTerms_ = std::move(distinct);
  std::vector<uint32_t> order(width);
  std::iota(order.begin(), order.end(), 0);
  relation.indexes_.emplace(std::move(order), std::move(sorted));
  return relation;
}

const IndexView& StoredRelation::index(const std::vector<uint32_t>& order, ThreadPool& pool) const {
  const Spilling spilling;
  return indexes_.try_emplace(order, rows_, layoutFor(columns_.columns()), order, &pool)
      .first->second.view();
}

std::vector<std::vector<uint32_t>> StoredRelation::sortedOrders() const {
  std::vector<std::vector<uint32_t>> orders;
  orders.reserve(indexes_.size());
  for (const auto& [order, index] : indexes_) orders.push_back(order);
  return orders;
}

const std::vector<uint64_t>& StoredRelation::distinctTerms() const {
  for (size_t column = distinctTerms_.size(); column < columns_.columns(); ++column)
    distinctTerms_.push_back(countDistinct({columns_.placeOf(column, 0), rows_.count}));
  return distinctTerms_;
}

}  // namespace trivium::rt

#include "runtime/store/relations.h"

#include <bit>
#include <numeric>

namespace trivium::rt {

StoredRelation::StoredRelation(size_t columns, GrowingArray<uint32_t> words)
    : width_(wordsFor(columns)),
      words_(std::move(words)),
      rows_{words_.data(), words_.size() / width_} {}

StoredRelation StoredRelation::ofBag(size_t columns, GrowingArray<uint32_t> words,
                                     ThreadPool& pool) {
  const uint32_t width = wordsFor(columns);
  const RowSpan all{words.data(), words.size() / width};
  std::vector<uint32_t> order(width);
  std::iota(order.begin(), order.end(), 0);
  Index sorted({{&all, 1}, width, order, true}, &pool);
  const IndexView& view = sorted.view();
  words.truncate(0);
  for (uint32_t position = 0; position < view.positions; ++position) {
    for (size_t row = view.offsets[position]; row < view.offsets[position + 1]; ++row) {
      words.push(view.keyAt(position));
      words.append(view.rest + row * (width - 1), width - 1);
    }
  }
  StoredRelation relation(columns, std::move(words));
  relation.indexes_.emplace(std::move(order), std::move(sorted));
  return relation;
}

const IndexView& StoredRelation::index(const std::vector<uint32_t>& order, ThreadPool& pool) const {
  return indexes_.try_emplace(order, IndexInput{{&rows_, 1}, width_, order}, &pool)
      .first->second.view();
}

const std::vector<uint64_t>& StoredRelation::distinctTerms() const {
  for (size_t column = distinctTerms_.size(); column < width_; ++column) {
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

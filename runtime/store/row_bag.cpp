#include "runtime/store/row_bag.h"

#include <numeric>

namespace trivium::rt {
namespace {

constexpr uint32_t kHashBits = 12;

}  // namespace

void RowBag::add(ColumnSpan rows) {
  latest_.resize(size_t{1} << kHashBits);
  const size_t width = width_;
  uint64_t count = size();
  words_.extend(rows.count * width);
  uint32_t* const words = words_.data();
  for (uint64_t number = 0; number < rows.count; ++number) {
    uint32_t* row = words + count * width;
    uint64_t hash = 0;
    for (size_t column = 0; column < width; ++column) {
      row[column] = *rows.placeOf(column, number, 1);
      hash = (hash ^ row[column]) * kHashFactor;
    }
    uint32_t& latest = latest_[hash >> (64 - kHashBits)];
    bool isNew = latest == 0;
    const uint32_t* earlier = isNew ? row : words + (latest - 1) * width;
    for (size_t column = 0; column < width; ++column) isNew |= earlier[column] != row[column];
    if (isNew) latest = ++count;
  }
  words_.truncate(count * width);
  if (count >= nextCheck_) dropRepeats();
}

void RowBag::dropRepeats() {
  const uint64_t before = size();
  const Index set = setOf({&words_, 1}, width_, nullptr);
  const IndexView& view = set.view();
  words_.truncate(0);
  for (uint32_t position = 0; position < view.positions; ++position) {
    for (size_t row = view.offsets[position]; row < view.offsets[position + 1]; ++row) {
      words_.push(view.keyAt(position));
      words_.append(view.rest + row * (width_ - 1), width_ - 1);
    }
  }
  latest_.clear();
  const bool hasPaid = size() < before / 2;
  nextCheck_ = std::max(nextCheck_, (hasPaid ? 2 : 4) * size());
}

Index setOf(std::span<const GrowingArray<uint32_t>> parts, uint32_t width, ThreadPool* pool) {
  std::vector<RowSpan> spans;
  for (const GrowingArray<uint32_t>& words : parts)
    spans.push_back({words.data(), words.size() / width});
  std::vector<uint32_t> order(width);
  std::iota(order.begin(), order.end(), 0);
  return {{spans, width, std::move(order), true}, pool};
}

}  // namespace trivium::rt

#include "runtime/exec/rows/row_comparison.h"

#include <bit>
#include <cmath>

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/owners.h"
#include "runtime/terms/numeral.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kRowsPerTask = 1 << 14;
constexpr uint64_t kRowsFetchedAhead = 16;

uint64_t mixed(uint64_t hash, uint64_t bits) {
  hash = (hash ^ bits) * kHashFactor;
  return (hash ^ hash >> 32) * kHashFactor;
}

/// The same for the same term, with or without an id.
uint64_t bitsOf(Value value) {
  if (!isUnboxed(value.tag.kind)) return raw(value.term);
  return isFloating(value.tag.kind) && std::isnan(std::bit_cast<double>(value.payload))
             ? 0
             : value.payload;
}

}  // namespace

uint64_t RowComparison::hashOf(ColumnSpan rows, uint64_t row) const {
  uint64_t hash = 1;
  for (size_t column = 0; column < layout_.size(); ++column) {
    const Type type = layout_[column];
    hash = mixed(hash, type == Type::Term    ? rows.at<uint32_t>(column, row)
                       : type == Type::Value ? bitsOf(rows.at<Value>(column, row))
                                             : rows.at<uint64_t>(column, row));
  }
  return hash ^ hash >> 29;
}

bool RowComparison::areSame(ColumnSpan one, ColumnSpan other, unsigned thread) const {
  for (size_t column = 0; column < layout_.size(); ++column) {
    const uint32_t words = wordsOf(layout_[column]);
    const uint32_t *a = one.placeOf(column, 0, words), *b = other.placeOf(column, 0, words);
    if (!std::equal(a, a + words, b) &&
        (layout_[column] != Type::Value ||
         !execution_.evaluator(thread).areSameTerm(cellAt<Value>(a), cellAt<Value>(b))))
      return false;
  }
  return true;
}

uint64_t RowComparison::checksumOf(ColumnSpan rows) const {
  std::atomic<uint64_t> checksum = 0;
  execution_.pool().forEach(rows.count / kRowsPerTask + 1, rows.count > kRowsPerTask,
                            [&](size_t task) {
                              uint64_t sum = 0;
                              for (uint64_t row = task * kRowsPerTask;
                                   row < std::min((task + 1) * kRowsPerTask, rows.count); ++row)
                                sum += hashOf(rows, row);
                              checksum += sum;
                            });
  return checksum;
}

RowComparison::Outcome RowComparison::compare(ColumnSpan first, ColumnSpan second) const {
  if (first.count + second.count < kRowsPerTask) return comparePart(first, second, 0, 1);
  std::vector<Outcome> parts(execution_.threads());
  execution_.pool().onEveryThread(
      [&](unsigned thread) { parts[thread] = comparePart(first, second, thread, parts.size()); });
  return {std::ranges::all_of(parts, &Outcome::firstHasAll),
          std::ranges::all_of(parts, &Outcome::secondHasAll)};
}

RowComparison::Outcome RowComparison::comparePart(ColumnSpan first, ColumnSpan second,
                                                  unsigned part, unsigned parts) const {
  const auto isOwn = [&](uint64_t hash) { return threadFor(hash, parts) == part; };
  uint64_t own = 0;
  for (uint64_t row = 0; row < first.count; ++row) own += isOwn(hashOf(first, row)) ? 1 : 0;
  // A slot holds twice the number of a row of `first` from 1, and one more if `second` has it.
  const Array<uint64_t> slots(std::bit_ceil(own + own / 2 + 1));
  const uint64_t mask = slots.size() - 1;
  const auto forEachSlot = [&](ColumnSpan rows, const auto& visit) {
    for (uint64_t number = 0; number < rows.count; ++number) {
      if (number % kRowsPerTask == 0) execution_.control().throwIfCancelled();
      if (number + kRowsFetchedAhead < rows.count)
        __builtin_prefetch(&slots[hashOf(rows, number + kRowsFetchedAhead) & mask]);
      uint64_t at = hashOf(rows, number);
      if (!isOwn(at)) continue;
      while (slots[at & mask] != 0 &&
             !areSame(first.from(slots[at & mask] / 2 - 1), rows.from(number), part))
        ++at;
      visit(slots[at & mask], number);
    }
  };

  uint64_t unmatched = 0;
  forEachSlot(first, [&](uint64_t& slot, uint64_t number) {
    if (slot != 0) return;
    slot = 2 * (number + 1);
    ++unmatched;
  });
  bool firstHasAll = true;
  forEachSlot(second, [&](uint64_t& slot, uint64_t /*number*/) {
    firstHasAll &= slot != 0;
    if (slot == 0 || slot % 2 == 1) return;
    ++slot;
    --unmatched;
  });
  return {firstHasAll, unmatched == 0};
}

}  // namespace trivium::rt

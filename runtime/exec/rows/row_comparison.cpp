#include "runtime/exec/rows/row_comparison.h"

#include <bit>
#include <cmath>

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/deal.h"
#include "runtime/terms/numeral.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kRowsPerTask = 1 << 14;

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
  const Deal deal(execution_.pool(), first.count + second.count >= kRowsPerTask,
                  std::array{first.count, second.count}, [&](size_t part, uint64_t row) {
                    return hashOf(part == 0 ? first : second, row);
                  });
  std::vector<Outcome> parts(deal.owners());
  deal.onOwners([&](unsigned thread) { parts[thread] = compareOwn(first, second, deal, thread); });
  return {std::ranges::all_of(parts, &Outcome::firstHasAll),
          std::ranges::all_of(parts, &Outcome::secondHasAll)};
}

template <class Dealt>
RowComparison::Outcome RowComparison::compareOwn(ColumnSpan first, ColumnSpan second,
                                                 const Dealt& deal, unsigned thread) const {
  uint64_t own = 0;
  deal.forOwn(
      thread, [&](size_t /*part*/, std::span<uint64_t> numbers) { own += numbers.size(); }, 1);
  // A slot holds twice the number of a row of `first` from 1, and one more if `second` has it.
  const Array<uint64_t> slots(std::bit_ceil(own + own / 2 + 1));
  const uint64_t mask = slots.size() - 1;
  uint64_t unmatched = 0;
  bool firstHasAll = true;
  std::array<uint64_t, kItemsDealtAtOnce> hashes{};
  deal.forOwn(thread, [&](size_t part, std::span<uint64_t> numbers) {
    execution_.control().throwIfCancelled();
    const ColumnSpan rows = part == 0 ? first : second;
    for (size_t i = 0; i < numbers.size(); ++i)
      __builtin_prefetch(&slots[(hashes[i] = hashOf(rows, numbers[i])) & mask]);
    for (size_t i = 0; i < numbers.size(); ++i) {
      uint64_t at = hashes[i];
      while (slots[at & mask] != 0 &&
             !areSame(first.from(slots[at & mask] / 2 - 1), rows.from(numbers[i]), thread))
        ++at;
      uint64_t& slot = slots[at & mask];
      if (slot == 0 && part == 0) {
        slot = 2 * (numbers[i] + 1);
        ++unmatched;
      } else if (slot == 0) {
        firstHasAll = false;
      } else if (part == 1 && slot % 2 == 0) {
        ++slot;
        --unmatched;
      }
    }
  });
  return {firstHasAll, unmatched == 0};
}

}  // namespace trivium::rt

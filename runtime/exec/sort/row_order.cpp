#include "runtime/exec/sort/row_order.h"

#include "runtime/exec/execution.h"
#include "runtime/terms/temporal.h"
#include "runtime/values/strings.h"

namespace trivium::rt {

RowOrder::RowOrder(std::vector<Key> keys, Execution& execution)
    : keys_(std::move(keys)), execution_(execution), values_(execution.readableValues()) {}

std::weak_ordering RowOrder::compare(const uint32_t* a, const uint32_t* b, const Key& key,
                                     unsigned thread) const {
  if (key.descending) std::swap(a, b);
  Evaluator& evaluator = execution_.evaluator(thread);
  if (key.type == Type::Path)
    return evaluator.order(cellAt<const PathCell*>(a + key.word),
                           cellAt<const PathCell*>(b + key.word));
  if (key.type == Type::Term && wordAt(a, key.word) == wordAt(b, key.word))
    return std::weak_ordering::equivalent;
  return evaluator.order(valueIn(a, key), valueIn(b, key));
}

bool RowOrder::precedes(const uint32_t* a, const uint32_t* b, unsigned thread) const {
  for (const Key& key : keys_) {
    if (const std::weak_ordering order = compare(a, b, key, thread); order != 0) return order < 0;
  }
  return false;
}

uint64_t RowOrder::keepThoseBefore(uint32_t* rows, uint64_t count, uint32_t width,
                                   const uint32_t* bound, unsigned thread) const {
  constexpr uint64_t kRowsAhead = 16;
  const Key& first = keys_.front();
  const Value limit = first.type == Type::Path ? Value() : valueIn(bound, first);
  const Kind kind = limit.tag.kind;
  const bool payloadsOrder = kind == Kind::Integer || kind == Kind::Decimal ||
                             (isMoment(kind) && (limit.tag.detail & kHasInstant) != 0);
  const std::optional<uint64_t> start = startOfString(limit);
  const auto follows = [&](auto key, auto last) {
    return first.descending ? key < last : key > last;
  };
  const auto plainlyFollows = [&](Value value) {
    if (start) return follows(startOfString(value).value_or(*start), *start);
    return value.tag.kind == kind && value.tag.detail == limit.tag.detail &&
           follows(value.payload, limit.payload);
  };
  uint64_t kept = 0;
  for (uint64_t number = 0; number < count; ++number) {
    const uint32_t* row = rows + number * width;
    if (number + kRowsAhead < count) prefetchValue(row + kRowsAhead * width, first);
    if (((payloadsOrder || start) && plainlyFollows(valueIn(row, first))) ||
        !precedes(row, bound, thread))
      continue;
    std::memmove(rows + kept++ * width, row, width * sizeof(uint32_t));
  }
  return kept;
}

}  // namespace trivium::rt

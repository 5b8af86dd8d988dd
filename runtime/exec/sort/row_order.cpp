#include "runtime/exec/sort/row_order.h"

#include "runtime/exec/execution.h"
#include "runtime/terms/temporal.h"
#include "runtime/values/strings.h"

namespace trivium::rt {

RowOrder::RowOrder(ColumnSpan rows, std::span<const Key> keys, Execution& execution)
    : rows_(rows), keys_(keys), execution_(execution), values_(execution.readableValues()) {}

std::weak_ordering RowOrder::compare(uint64_t a, uint64_t b, const Key& key,
                                     unsigned thread) const {
  if (key.descending) std::swap(a, b);
  Evaluator& evaluator = execution_.evaluator(thread);
  if (key.type == Type::Path)
    return evaluator.order(rows_.at<const PathCell*>(key.column, a),
                           rows_.at<const PathCell*>(key.column, b));
  if (key.type == Type::Term && rows_.at<TermId>(key.column, a) == rows_.at<TermId>(key.column, b))
    return std::weak_ordering::equivalent;
  return evaluator.order(valueIn(a, key), valueIn(b, key));
}

bool RowOrder::precedes(uint64_t a, uint64_t b, unsigned thread) const {
  for (const Key& key : keys_) {
    if (const std::weak_ordering order = compare(a, b, key, thread); order != 0) return order < 0;
  }
  return false;
}

std::vector<uint64_t> RowOrder::thoseBefore(uint64_t bound, uint64_t from, unsigned thread) const {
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
  std::vector<uint64_t> kept;
  for (uint64_t row = from; row < rows_.count; ++row) {
    if (row + kRowsAhead < rows_.count) prefetchValue(row + kRowsAhead, first);
    if ((payloadsOrder || start) && plainlyFollows(valueIn(row, first))) continue;
    if (precedes(row, bound, thread)) kept.push_back(row);
  }
  return kept;
}

}  // namespace trivium::rt

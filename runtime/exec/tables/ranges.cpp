#include "runtime/exec/tables/ranges.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>

#include "runtime/exec/execution.h"
#include "runtime/exec/sort/sorter.h"
#include "runtime/values/comparison.h"
#include "runtime/values/numbers.h"

namespace trivium::rt {

uint64_t RangesState::finish() {
  const ColumnSpan table = execution_.tableOf(spec_.table);
  std::vector<RowOrder::Key> keys;
  keys.reserve(spec_.keys + 1);
  for (uint32_t column = 0; column < spec_.keys; ++column)
    keys.push_back({.column = column, .type = Type::Term, .isById = true});
  keys.push_back({spec_.keys, Type::Value});
  const ColumnList sorted = sortRows(RowOrder(table, keys, execution_),
                                     execution_.resource(spec_.table).layout, {}, execution_);
  rows_.truncate(0);
  rows_.reserve(table.count);

  hasFloats_ = false;
  firstRows_.clear();
  RowList starts(1);
  uint64_t kept = 0;
  for (uint64_t number = 0; number < table.count; ++number) {
    uint32_t* row = rows_.row(kept);
    sorted.getPacked(number, row);
    const Kind kind = valueIn(row).tag.kind;
    hasFloats_ |= kind == Kind::Float;
    if (kind == Kind::Unbound) continue;
    if (spec_.keys > 0 && (kept == 0 || *row != *rows_.row(kept - 1))) {
      *starts.append() = *row;
      firstRows_.push_back(kept);
    }
    ++kept;
  }
  rows_.truncate(kept);
  firstRows_.push_back(kept);
  firstKeys_ = Index({std::array{starts.span()}, 1, {0}}, &execution_.pool());
  return 0;
}

std::pair<uint64_t, uint64_t> RangesState::rowsStartingWith(const uint32_t* keys) const {
  if (spec_.keys == 0) return {0, rows_.size()};
  const IndexView& view = firstKeys_.view();
  const uint32_t position = view.positionOf(wordAt(keys, 0));
  if (position >= view.positions) return {};
  // Each key has one row in the index, so its offset is its number.
  return {firstRows_[view.offsets[position]], firstRows_[view.offsets[position + 1]]};
}

RangesState::Edge RangesState::edgeOf(resource::Ranges::End end, Value base, Value offset,
                                      double outward, unsigned thread) const {
  using enum resource::Ranges::End;
  if (end == Open) return {};
  if (end == Excluded || (end == Included && !isNumber(base.tag.kind)))
    return {base, end == Included};
  if (end == Included) offset = integerValue(0);
  if (!isNumber(base.tag.kind) || !isNumber(offset.tag.kind)) return {};

  // Numbers of two types are compared and added after rounding, so the range takes in a few more.
  Workspace space(execution_.evaluator(thread).terms());
  const double first = toFloating(space, base);
  const double second = toFloating(space, offset);
  const double size = std::abs(first) + std::abs(second);
  using Float = std::numeric_limits<float>;
  if (std::isnan(size) || size > Float::max() / 4) return {};
  const bool roundsToFloat =
      hasFloats_ || base.tag.kind == Kind::Float || offset.tag.kind == Kind::Float;
  const double error = roundsToFloat ? Float::epsilon() : std::numeric_limits<double>::epsilon();
  return {
      floatingValue(first + second + outward * (8 * error * size + Float::min()), Kind::Double)};
}

RowSpan RangesState::rowsFor(unsigned thread, const TermId* arguments) {
  using enum resource::Ranges::End;
  const uint32_t* keys = asRows({arguments, spec_.keys}).words;
  const auto argument = [&](uint32_t number) {
    return cellAt<Value>(keys + spec_.keys + size_t{number} * wordsOf(Type::Value));
  };
  const auto isError = [](resource::Ranges::End end, Value base) {
    return (end == Included || end == Excluded) && base.tag.kind == Kind::Unbound;
  };
  if (isError(spec_.lower, argument(0)) || isError(spec_.upper, argument(2))) return {};
  const Edge lower = edgeOf(spec_.lower, argument(0), argument(1), -1, thread);
  const Edge upper = edgeOf(spec_.upper, argument(2), argument(3), 1, thread);

  Evaluator& evaluator = execution_.evaluator(thread);
  // Whether the row lies before, within or after the range. Values of another family than an end's
  // compare with none.
  const auto placeOf = [&](uint64_t number, const Edge& edge, const Edge& opposite) {
    const uint32_t* row = rows_.row(number);
    for (uint32_t key = 1; key < spec_.keys; ++key) {
      if (row[key] != wordAt(keys, key)) return std::weak_order(row[key], wordAt(keys, key));
    }
    const int outward = &edge == &lower ? -1 : 1;
    if (edge.value.tag.kind != Kind::Unbound) {
      const std::weak_ordering order = evaluator.order(valueIn(row), edge.value);
      return order == 0 && !edge.isIncluded ? std::weak_order(outward, 0) : order;
    }
    return opposite.value.tag.kind == Kind::Unbound
               ? std::weak_ordering::equivalent
               : std::weak_order(rankOf(valueIn(row)), rankOf(opposite.value));
  };
  const std::pair<uint64_t, uint64_t> all = rowsStartingWith(keys);
  const auto firstWhereNot = [&](uint64_t begin, const auto& holds) {
    const auto numbers = std::views::iota(begin, all.second);
    return begin + (std::ranges::partition_point(numbers, holds) - numbers.begin());
  };
  const auto begin = static_cast<uint64_t>(
      firstWhereNot(all.first, [&](uint64_t at) { return placeOf(at, lower, upper) < 0; }));
  const auto end = static_cast<uint64_t>(
      firstWhereNot(begin, [&](uint64_t at) { return placeOf(at, upper, lower) <= 0; }));
  return {rows_.row(begin), end - begin};
}

}  // namespace trivium::rt

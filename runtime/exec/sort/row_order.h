#pragma once

#include <compare>
#include <vector>

#include "runtime/base/columns.h"
#include "runtime/exec/readable_values.h"
#include "runtime/terms/numeral.h"
#include "support/type.h"

namespace trivium::rt {

class Execution;

/// The order of ORDER BY on a table's rows, which go by their numbers.
class RowOrder {
 public:
  struct Key {
    uint32_t column;
    Type type;
    bool descending = false;
    /// Any order of its terms will do, so their ids decide.
    bool isById = false;
  };

  /// The table and the keys must outlast it.
  RowOrder(ColumnSpan rows, std::span<const Key> keys, Execution& execution);

  ColumnSpan rows() const { return rows_; }
  std::span<const Key> keys() const { return keys_; }
  /// Of a key that is no path.
  Value valueIn(uint64_t row, const Key& key) const {
    if (key.type == Type::Value) return rows_.at<Value>(key.column, row);
    if (key.type == Type::Integer) return integerValue(rows_.at<int64_t>(key.column, row));
    const auto term = rows_.at<TermId>(key.column, row);
    return key.isById ? integerValue(raw(term)) : values_.valueOf(term);
  }
  void prefetchCell(uint64_t row, const Key& key) const {
    __builtin_prefetch(rows_.placeOf(key.column, row, wordsOf(key.type)));
  }
  void prefetchValue(uint64_t row, const Key& key) const {
    if (key.type == Type::Term && !key.isById) values_.prefetch(rows_.at<TermId>(key.column, row));
  }
  /// Its value should be in the cache already.
  void prefetchText(uint64_t row, const Key& key) const {
    const Value value = valueIn(row, key);
    if (pointsToText(value)) return __builtin_prefetch(std::bit_cast<const char*>(value.payload));
    values_.prefetchText(value.term);
  }
  std::weak_ordering compare(uint64_t a, uint64_t b, const Key& key, unsigned thread) const;
  bool precedes(uint64_t a, uint64_t b, unsigned thread) const;
  /// Those of the rows from number `from` on that come before the row `bound`.
  std::vector<uint64_t> thoseBefore(uint64_t bound, uint64_t from, unsigned thread) const;

 private:
  ColumnSpan rows_;
  std::span<const Key> keys_;
  Execution& execution_;
  const ReadableValues& values_;
};

}  // namespace trivium::rt

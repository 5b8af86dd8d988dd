#pragma once

#include <compare>
#include <vector>

#include "runtime/exec/readable_values.h"
#include "runtime/exec/rows/row_list.h"
#include "runtime/terms/numeral.h"
#include "support/type.h"

namespace trivium::rt {

class Execution;

/// The order of ORDER BY on some cells of rows.
class RowOrder {
 public:
  struct Key {
    uint32_t word;
    Type type;
    bool descending = false;
    /// Any order of its terms will do, so their ids decide.
    bool isById = false;
  };

  RowOrder(std::vector<Key> keys, Execution& execution);

  const std::vector<Key>& keys() const { return keys_; }
  /// Of a key that is no path.
  Value valueIn(const uint32_t* row, const Key& key) const {
    if (key.type == Type::Value) return cellAt<Value>(row + key.word);
    if (key.type == Type::Integer) return integerValue(cellAt<int64_t>(row + key.word));
    return key.isById ? integerValue(wordAt(row, key.word))
                      : values_.valueOf(TermId{wordAt(row, key.word)});
  }
  /// Its value should be in the cache already.
  void prefetchText(const uint32_t* row, const Key& key) const {
    const Value value = valueIn(row, key);
    if (pointsToText(value)) return __builtin_prefetch(std::bit_cast<const char*>(value.payload));
    values_.prefetchText(value.term);
  }
  void prefetchValue(const uint32_t* row, const Key& key) const {
    if (key.type == Type::Term && !key.isById) values_.prefetch(TermId{wordAt(row, key.word)});
  }
  std::weak_ordering compare(const uint32_t* a, const uint32_t* b, const Key& key,
                             unsigned thread) const;
  /// Moves those of the rows to the front that come before `bound`, and returns how many they are.
  uint64_t keepThoseBefore(uint32_t* rows, uint64_t count, uint32_t width, const uint32_t* bound,
                           unsigned thread) const;

 private:
  bool precedes(const uint32_t* a, const uint32_t* b, unsigned thread) const;

  std::vector<Key> keys_;
  Execution& execution_;
  const ReadableValues& values_;
};

}  // namespace trivium::rt

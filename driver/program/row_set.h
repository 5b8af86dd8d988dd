#pragma once

#include <span>
#include <vector>

#include "runtime/store/relations.h"

namespace trivium {

/// Rows of terms, sorted and without repeats.
class RowSet {
 public:
  using Row = std::span<const uint32_t>;

  explicit RowSet(size_t columns) : columns_(columns) {}
  RowSet(const rt::StoredRelation& relation, size_t columns, rt::ThreadPool& pool);

  size_t columns() const { return columns_; }
  uint64_t size() const { return words_.size() / width(); }
  bool isEmpty() const { return words_.empty(); }
  rt::StoredRelation stored(rt::ThreadPool& pool) const;

  RowSet operator+(const RowSet& other) const { return merged(other, true); }
  RowSet operator-(const RowSet& other) const { return merged(other, false); }
  /// Those of its rows that the relation has. It costs a look-up for each.
  RowSet within(const rt::StoredRelation& relation, rt::ThreadPool& pool) const;

 private:
  size_t width() const { return rt::StoredRelation::wordsFor(columns_); }
  Row at(uint64_t row) const { return Row(words_).subspan(row * width(), width()); }
  void push(Row row) { words_.insert(words_.end(), row.begin(), row.end()); }
  const rt::IndexView& sorted(const rt::StoredRelation& relation, rt::ThreadPool& pool) const;
  RowSet merged(const RowSet& other, bool takesOther) const;

  size_t columns_;
  std::vector<uint32_t> words_;
};

}  // namespace trivium

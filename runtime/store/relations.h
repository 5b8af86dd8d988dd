#pragma once

#include <algorithm>
#include <atomic>
#include <map>
#include <string>
#include <vector>

#include "runtime/base/growing_array.h"
#include "runtime/store/index.h"

namespace trivium::rt {

/// A finished relation of a program: a set of rows of terms, with the indexes that have been asked
/// for. One thread at a time may ask.
class StoredRelation {
 public:
  /// A row of no columns has one word all the same, which is Unbound.
  static uint32_t wordsFor(size_t columns) { return std::max<uint32_t>(1, columns); }

  static std::vector<Type> layoutFor(size_t columns) { return {wordsFor(columns), Type::Term}; }

  /// No row may repeat.
  explicit StoredRelation(ColumnList rows) : columns_(std::move(rows)), rows_(columns_.span()) {}
  /// Of packed rows, which may repeat.
  static StoredRelation ofBag(size_t columns, GrowingArray<uint32_t> words, ThreadPool& pool);
  static StoredRelation ofBags(size_t columns, std::vector<GrowingArray<uint32_t>> parts,
                               ThreadPool& pool);

  const ColumnSpan& rows() const { return rows_; }
  TermId at(uint64_t row, size_t column) const { return rows_.at<TermId>(column, row); }
  /// The rows with their columns in this order, sorted.
  const IndexView& index(const std::vector<uint32_t>& order, ThreadPool& pool) const;
  bool hasIndex(const std::vector<uint32_t>& order) const { return indexes_.contains(order); }
  std::vector<std::vector<uint32_t>> sortedOrders() const;
  /// How many different terms each column has.
  const std::vector<uint64_t>& distinctTerms() const;

 private:
  ColumnList columns_;
  ColumnSpan rows_;
  mutable std::map<std::vector<uint32_t>, Index> indexes_;
  mutable std::vector<uint64_t> distinctTerms_;
};

/// What lasts from one stratum of a program to the next, besides its terms.
struct Relations {
  std::map<std::string, StoredRelation, std::less<>> byName;
  /// By Function::NextNumber.
  mutable std::atomic<int64_t> numbersGiven = 0;
};

}  // namespace trivium::rt

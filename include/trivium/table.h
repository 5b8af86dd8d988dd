#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "trivium/options.h"
#include "trivium/result_form.h"
#include "trivium/term.h"

namespace trivium {

/// Rows of a result, by column. A cell is the number of a term, so each distinct term is there
/// once. A table owns all that it shows, and may outlive its query and its database.
class Table {
 public:
  using Code = uint32_t;
  static constexpr Code kUnbound = 0;

  struct Column {
    /// Without a question mark.
    std::string name;
    /// One for each row, or else the terms of all its paths, one path after the other.
    std::vector<Code> cells;
    /// Empty unless it holds paths: where each starts in `cells`, and where the last ends.
    std::vector<uint64_t> pathStarts;

    bool holdsPaths() const { return !pathStarts.empty(); }
    std::span<const Code> pathAt(size_t row) const {
      return {cells.data() + pathStarts[row], cells.data() + pathStarts[row + 1]};
    }
  };

  /// It is valid while its table is.
  class Row {
   public:
    Row(const Table& table, size_t number) : table_(&table), number_(number) {}

    /// Nothing if the cell is unbound. Throws UsageError for a column of paths.
    std::optional<TermView> operator[](size_t column) const;
    std::optional<TermView> operator[](std::string_view name) const {
      return (*this)[table_->columnNamed(name)];
    }
    /// Throws UsageError unless the column holds paths.
    std::vector<TermView> path(size_t column) const;

   private:
    const Table* table_;
    size_t number_;
  };

  ResultForm form = ResultForm::Solutions;
  std::vector<Column> columns;
  size_t rowCount = 0;
  /// Those of the query, for shortening IRIs.
  Prefixes prefixes;

  /// Throws UsageError if there is none.
  size_t columnNamed(std::string_view name) const;
  Row operator[](size_t row) const { return {*this, row}; }
  /// For a range-based loop.
  class Iterator {
   public:
    Iterator(const Table& table, size_t row) : table_(&table), row_(row) {}
    Row operator*() const { return {*table_, row_}; }
    void operator++() { ++row_; }
    bool operator==(const Iterator&) const = default;

   private:
    const Table* table_;
    size_t row_;
  };
  Iterator begin() const { return {*this, 0}; }
  Iterator end() const { return {*this, rowCount}; }

  /// One more than the greatest code.
  size_t codeCount() const { return termStarts_.size() - 1; }
  /// The code must not be kUnbound.
  TermView term(Code code) const {
    return TermView({texts_.data() + termStarts_[code], texts_.data() + termStarts_[code + 1]});
  }
  /// The term must not have a code yet.
  Code add(TermView term);

  void write(const WriteOptions& options) const;

 private:
  std::string texts_;
  std::vector<uint64_t> termStarts_ = {0, 0};
};

/// What a literal stands for, if that is a truth value or a number. Decimals, and integers beyond
/// 64 bits, are rounded to a double.
using LiteralValue = std::variant<std::monostate, bool, int64_t, double>;
LiteralValue literalValueOf(TermView term);

/// An xsd:dateTime, or the start of an xsd:date.
struct PointInTime {
  /// Since 1970 began: in UTC if it has a time zone, and otherwise on its own clock.
  int64_t microseconds;
  bool isDate, hasZone;
};
/// Nothing for other terms, and for times that are finer or farther away than this can hold.
std::optional<PointInTime> pointInTimeOf(TermView term);

}  // namespace trivium

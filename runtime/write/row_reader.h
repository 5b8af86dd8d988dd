#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/write/result_sink.h"

namespace trivium::rt {

/// One thread's view of result rows as the canonical texts of their terms.
class RowReader {
 public:
  /// The first of its rows.
  using Row = ColumnSpan;

  RowReader(std::span<const ResultColumn> columns, const QueryTerms& terms);

  size_t size() const { return columns_.size(); }
  bool holdsIds(size_t column) const { return columns_[column].type == Type::Term; }
  bool isPath(size_t column) const { return columns_[column].type == Type::Path; }

  /// What `text` gives for each cell, row after row, until the next call. It goes a
  /// column at a time, so that cache misses overlap.
  std::span<const std::string_view> texts(ColumnSpan rows);
  /// Empty if the cell is unbound; of a path, its sequence literal. Lasts until the next call for
  /// this column.
  std::string_view text(Row row, size_t column) {
    if (columns_[column].type != Type::Term) return computedText(row, column);
    return terms_.text(row.at<TermId>(column, 0));
  }
  /// Nothing if the column holds computed values or paths.
  std::optional<TermId> term(Row row, size_t column) const {
    if (columns_[column].type != Type::Term) return std::nullopt;
    return row.at<TermId>(column, 0);
  }
  /// The terms of a path from first to last. They last until the next call.
  std::span<const std::string_view> path(Row row, size_t column);

 private:
  struct Column {
    Type type;
    std::string text;
  };

  std::string_view computedText(Row row, size_t column);

  const QueryTerms& terms_;
  std::vector<Column> columns_;
  std::vector<std::string_view> path_, texts_;
  TextArena spelt_;
};

}  // namespace trivium::rt

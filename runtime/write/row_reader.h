#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/write/result_sink.h"

namespace trivium::rt {

/// One thread's view of packed result rows as the canonical texts of their terms.
class RowReader {
 public:
  using Row = const uint32_t*;

  RowReader(std::span<const ResultColumn> columns, const QueryTerms& terms);

  size_t size() const { return columns_.size(); }
  /// The words from one row to the next.
  size_t width() const { return width_; }
  bool isPath(size_t column) const { return columns_[column].type == Type::Path; }

  /// What `text` gives for each cell of `count` rows, row after row, until the next call. It goes a
  /// column at a time, so that cache misses overlap.
  std::span<const std::string_view> texts(Row rows, size_t count);
  /// Empty if the cell is unbound; of a path, its sequence literal. Lasts until the next call for
  /// this column.
  std::string_view text(Row row, size_t column) {
    if (columns_[column].type != Type::Term) return computedText(row, column);
    return terms_.text(cell<TermId, Type::Term>(row, column));
  }
  /// Nothing if the column holds computed values or paths.
  std::optional<TermId> term(Row row, size_t column) const {
    if (columns_[column].type != Type::Term) return std::nullopt;
    return cell<TermId, Type::Term>(row, column);
  }
  /// The terms of a path from first to last. They last until the next call.
  std::span<const std::string_view> path(Row row, size_t column);

 private:
  struct Column {
    Type type;
    size_t offset;
    std::string text;
  };

  template <class Cell, Type CellType>
  Cell cell(Row row, size_t column) const {
    std::array<uint32_t, wordsOf(CellType)> words;
    std::memcpy(words.data(), row + columns_[column].offset, sizeof words);
    return std::bit_cast<Cell>(words);
  }
  std::string_view computedText(Row row, size_t column);

  const QueryTerms& terms_;
  std::vector<Column> columns_;
  size_t width_ = 0;
  std::vector<std::string_view> path_, texts_;
  TextArena spelt_;
};

}  // namespace trivium::rt

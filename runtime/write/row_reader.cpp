#include "runtime/write/row_reader.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/terms/numeral.h"
#include "trivium/term.h"

namespace trivium::rt {

RowReader::RowReader(std::span<const ResultColumn> columns, const QueryTerms& terms)
    : terms_(terms) {
  for (const ResultColumn& column : columns) columns_.push_back({column.type});
}

std::span<const std::string_view> RowReader::texts(ColumnSpan rows) {
  const size_t columns = columns_.size(), count = rows.count;
  texts_.resize(count * columns);
  spelt_.clear();
  for (size_t column = 0; column < columns; ++column) {
    std::string_view* out = texts_.data() + column;
    for (size_t row = 0; columns_[column].type == Type::Value && row < count; ++row) {
      const auto value = rows.at<Value>(column, row);
      if (pointsToText(value)) __builtin_prefetch(std::bit_cast<const char*>(value.payload));
    }
    if (columns_[column].type != Type::Term) {
      for (size_t row = 0; row < count; ++row) {
        const std::string_view text = computedText(rows.from(row), column);
        const bool isDraft = text.data() == columns_[column].text.data();
        out[row * columns] = isDraft ? TextArena::read(spelt_.store(text)) : text;
      }
      continue;
    }
    const uint32_t* ids = rows.placeOf(column, 0, 1);
    for (size_t row = 0; row < count; ++row)
      terms_.data().prefetchTextOffset(cellAt<TermId>(ids + row));
    TermId before = kBeyondTerms;
    std::string_view text;
    for (size_t row = 0; row < count; ++row) {
      const auto term = cellAt<TermId>(ids + row);
      if (term != std::exchange(before, term)) {
        text = terms_.text(term);
        __builtin_prefetch(text.data());
        __builtin_prefetch(text.data() + text.size());
      }
      out[row * columns] = text;
    }
  }
  return texts_;
}

std::span<const std::string_view> RowReader::path(Row row, size_t column) {
  path_.clear();
  for (const auto* at = row.at<const PathCell*>(column, 0); at != nullptr; at = at->parent) {
    path_.push_back(terms_.text(at->term));
  }
  std::reverse(path_.begin(), path_.end());
  return path_;
}

std::string_view RowReader::computedText(Row row, size_t column) {
  std::string& text = columns_[column].text;
  text.clear();
  if (isPath(column)) {
    text += '"';
    for (const std::string_view term : path(row, column)) {
      if (text.size() > 1) text += ' ';
      appendEscaped(text, term);
    }
    return text += '"';
  }
  const Value value = columns_[column].type == Type::Integer
                          ? integerValue(row.at<int64_t>(column, 0))
                          : row.at<Value>(column, 0);
  if (value.term != TermId::Unbound) return terms_.text(value.term);
  if (pointsToText(value)) return TextArena::read(value);
  if (value.tag.kind != Kind::Unbound) appendUnboxed(text, value);
  return text;
}

}  // namespace trivium::rt

#pragma once

#include <optional>

#include "runtime/terms/term_id.h"
#include "runtime/write/row_reader.h"

namespace trivium {

/// One id for each term of a result, whether the data has it, the query made it, or a cell holds it
/// as a value. For one thread at a time.
class ResultTerms {
 public:
  ResultTerms(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms)
      : ResultTerms(columns, terms, terms.data()) {}
  /// Only `data` counts as the data. The run's own terms must start with those.
  ResultTerms(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
              const rt::Dictionary& data)
      : cells(columns, terms), data_(data), dataTerms_(data_.size()) {}

  // These need the run to go on.

  /// Of a path, that of its sequence literal.
  rt::TermId at(rt::RowReader::Row row, size_t column) {
    const std::optional<rt::TermId> term = cells.term(row, column);
    return term && isInData(*term) ? *term : idOf(cells.text(row, column));
  }
  /// The same for a whole column.
  void listIds(rt::ColumnSpan rows, size_t column, uint32_t* ids);
  rt::TermId idOf(std::string_view text);
  /// Lasts until the next new id.
  std::string_view text(rt::TermId term) const {
    return isInData(term) ? data_.text(term) : *madeText(term);
  }

  /// Nothing for a term of the data.
  std::optional<std::string_view> madeText(rt::TermId term) const;
  /// Greater than all ids so far.
  size_t size() const { return size_t{dataTerms_} + made_.size(); }
  /// Lets the ids of made terms be used again.
  void forgetMade() { made_.clear(); }

  rt::RowReader cells;

 private:
  bool isInData(rt::TermId term) const { return rt::raw(term) < dataTerms_; }

  const rt::Dictionary& data_;
  uint32_t dataTerms_;
  rt::Dictionary made_;
};

}  // namespace trivium

#pragma once

#include <functional>
#include <span>

#include "runtime/read/bytes/text_window.h"
#include "runtime/read/reader.h"
#include "runtime/read/tables/row_splitter.h"

namespace trivium::rt {

/// A CSV or TSV file as a spreadsheet saves it. It finds the separator and the header, and holds
/// all of the text, since the type of a column depends on its last cell too.
class DelimitedTable {
 public:
  /// A row that has one of the columns that the options name is the header.
  DelimitedTable(TextWindow& window, std::string name, Syntax syntax, const TableOptions& options,
                 const Warn& warn);

  const std::string& name() const { return name_; }
  const std::vector<std::string>& columns() const { return columns_; }
  char separator() const { return separator_; }
  /// The text that a field stands for as a string.
  std::string_view stringIn(const Field& field) const {
    return isPadded_ && !field.isQuoted ? field.trimmed() : field.text;
  }

  /// It gets a field for each column at most, and the row's text.
  using Visit = std::function<void(std::span<const Field>, std::string_view row)>;
  /// Throws SyntaxError for a bad row, unless the window skips those.
  void forEachRow(const Visit& visit);

  /// Whole rows that are all good, and about as many as fit a core's own cache.
  struct Part {
    std::string_view text;
    size_t rowsBefore;
  };
  /// They are known once all rows have been visited.
  const std::vector<Part>& parts() const { return parts_; }
  /// Any thread may call it.
  void forEachRowIn(const Part& part, const Visit& visit) const;

  Diagnostic warningAt(std::string_view piece, std::string message, std::string help) const;

 private:
  void findHeader(const TableOptions& options, const Warn& warn);
  std::span<const Field> cellsOf(const RowSplitter& rows) const;
  void check(const RowSplitter& rows) const;

  TextWindow& window_;
  std::string name_;
  /// After the header, once that is found.
  std::string_view body_;
  char separator_ = ',';
  /// The header has a space after each separator.
  bool isPadded_ = false;
  bool wasVisited_ = false;
  std::vector<Part> parts_;
  std::vector<std::string> columns_;
};

}  // namespace trivium::rt

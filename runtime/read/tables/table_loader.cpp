#include "runtime/read/tables/table_loader.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/read/quad_queue.h"
#include "runtime/read/tables/cell_types.h"
#include "support/text.h"
#include "support/triple_terms.h"
#include "support/vocabulary.h"

namespace trivium::rt {

/// Takes the cells of one table as the texts of terms, row after row.
class TableLoader::Rows {
 public:
  Rows(TableLoader& loader, const DataFile& file, const std::vector<std::string>& columns)
      : loader_(loader), file_(file), queue_(loader.sink_, file.graph) {
    const TableOptions& options = file.table;
    prefix =
        options.prefix.value_or(loader.sink_.emptyPrefix().value_or(std::string(kTableNamespace)));
    if (!loader.sink_.emptyPrefix()) queue_.declarePrefix("", prefix);
    for (const std::string& column : columns)
      appendName(predicates_.emplace_back(), column, prefix);
    const auto named = std::ranges::find_first_of(options.subjects, columns);
    if (named != options.subjects.end())
      subject = std::ranges::find(columns, *named) - columns.begin();
    loader.seenColumns_.insert(columns.begin(), columns.end());
    loader.namedColumns_.insert(options.subjects.begin(), options.subjects.end());
    loader.namedColumns_.insert(options.nodes.begin(), options.nodes.end());
  }

  /// `termAt` gives the text for a column, which is empty for an empty cell, until its next call.
  template <class TermAt>
  void add(size_t cells, const TermAt& termAt) {
    node_ = subject && *subject < cells ? termAt(*subject) : std::string_view();
    ++rows_;
    if (node_.empty()) {
      ++namelessRows_;
      queue_.appendAnonymous(node_, std::to_string(rows_));
    }
    for (size_t at = 0; at < cells; ++at) {
      const std::string_view object = at == subject ? std::string_view() : termAt(at);
      if (!object.empty()) queue_.add(node_, predicates_[at], object);
    }
  }

  /// With blank nodes that belong to this table.
  std::string ownTerm(TermView term) const {
    return withBlankNodesReplaced(term,
                                  [&](const Term& blank) {
                                    std::string text;
                                    queue_.appendLabelled(text, blank.view().escapedContent());
                                    return Term::fromText(text);
                                  })
        .text();
  }

  void finish() {
    queue_.flush();
    if (!subject || namelessRows_ == 0) return;
    loader_.warn_(
        {.message = fmt::format("{} of the rows of `{}` {} no subject, and so a blank node instead",
                                namelessRows_, file_.path, namelessRows_ == 1 ? "has" : "have"),
         .severity = Severity::Warning});
  }

  std::string prefix;
  std::optional<size_t> subject;

 private:
  TableLoader& loader_;
  const DataFile& file_;
  QuadQueue queue_;
  std::vector<std::string> predicates_;
  std::string node_;
  size_t rows_ = 0, namelessRows_ = 0;
};

void TableLoader::load(const DataFile& file, DelimitedTable table) {
  const std::vector<ColumnType> types = typesOf(table, file.table, warn_);
  Rows rows(*this, file, table.columns());
  std::string term;
  table.forEachRow([&](std::span<const Field> fields, std::string_view /*row*/) {
    rows.add(fields.size(), [&](size_t at) -> std::string_view {
      term.clear();
      const std::string_view cell = fields[at].trimmed();
      if (cell.empty()) return term;
      if (types[at] == ColumnType::Node) {
        appendName(term, cell, rows.prefix);
      } else {
        appendCell(term, types[at] == ColumnType::String ? table.stringIn(fields[at]) : cell,
                   types[at]);
      }
      return term;
    });
  });
  rows.finish();
}

void TableLoader::load(const DataFile& file) {
  std::vector<std::string> names;
  for (const DataColumn& column : file.columns) names.push_back(column.name);
  Rows rows(*this, file, names);
  std::vector<std::vector<std::string>> terms;
  for (const DataColumn& column : file.columns) {
    const bool isSubject = terms.size() == rows.subject;
    const bool namesNodes = isSubject || std::ranges::count(file.table.nodes, column.name) > 0;
    const auto fits = [&](int64_t cell) { return cell < std::ssize(column.texts); };
    if (column.cells.size() != file.columns.front().cells.size() ||
        !std::ranges::all_of(column.cells, fits))
      throw Error({.message = fmt::format("the cells of the column `{}` do not fit the table",
                                          column.name)},
                  Failure::Usage);
    std::vector<std::string>& own = terms.emplace_back(column.texts.size());
    for (size_t at = 0; at < own.size(); ++at) {
      const std::string& text = column.texts[at];
      if (text.empty()) continue;
      if (column.datatype) {
        namesNodes ? appendName(own[at], text, rows.prefix)
                   : appendTyped(own[at], text, *column.datatype);
      } else if (namesNodes && !TermView(text).isNode()) {
        appendName(own[at], TermView(text).content(), rows.prefix);
      } else {
        own[at] = rows.ownTerm(TermView(text));
      }
    }
  }
  for (size_t row = 0; row < file.columns.front().cells.size(); ++row) {
    rows.add(names.size(), [&](size_t at) {
      const int64_t cell = file.columns[at].cells[row];
      return cell < 0 ? std::string_view() : std::string_view(terms[at][cell]);
    });
  }
  rows.finish();
}

void TableLoader::warnOfMissingColumns() const {
  for (const std::string& column : namedColumns_) {
    if (seenColumns_.contains(column)) continue;
    const std::optional<std::string> near =
        nearMiss(column, {seenColumns_.begin(), seenColumns_.end()});
    warn_({.message = fmt::format("no table has the column `{}`", column),
           .help = near ? fmt::format("did you mean `{}`?", *near)
                        : fmt::format("the columns are `{}`", fmt::join(seenColumns_, "`, `")),
           .severity = Severity::Warning});
  }
}

}  // namespace trivium::rt

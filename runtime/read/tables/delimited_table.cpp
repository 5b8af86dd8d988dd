#include "runtime/read/tables/delimited_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace trivium::rt {
namespace {

constexpr size_t kSampledRows = 200, kMostTitleRows = 20;
constexpr size_t kPartBytes = size_t{64} << 10;

/// What the first rows look like under one separator.
struct Sample {
  struct Row {
    std::string_view text;
    size_t fields, filled;
    /// The number of fields up to the last that is filled.
    size_t reach;
    bool namesColumn;
  };

  Sample(std::string_view text, char separator, const TableOptions& options) {
    std::map<size_t, size_t> rowsByWidth;
    for (RowSplitter split(text, separator); rows.size() < kSampledRows && split.next();) {
      Row& row = rows.emplace_back(Row{split.row(), split.fields().size()});
      for (size_t at = 0; at < row.fields; ++at) {
        const std::string_view field = split.fields()[at].trimmed();
        if (field.empty()) continue;
        ++row.filled;
        row.reach = at + 1;
        row.namesColumn |=
            std::ranges::count(options.subjects, field) + std::ranges::count(options.nodes, field) >
            0;
      }
      if (split.strayQuote() == nullptr || separator == '\t') ++rowsByWidth[row.fields];
    }
    for (const auto& [fields, count] : rowsByWidth) {
      if (count < usualRows) continue;
      width = fields;
      usualRows = count;
    }
  }

  /// The number of rows above the header.
  size_t titleRows() const {
    const auto early = std::span(rows).first(std::min(rows.size(), kMostTitleRows + 1));
    if (const auto named = std::ranges::find_if(early, &Row::namesColumn); named != early.end())
      return named - early.begin();
    const size_t mostFilled = std::ranges::max(rows, {}, &Row::filled).filled;
    const size_t reach = std::ranges::max(rows, {}, &Row::reach).reach;
    const auto header = std::ranges::find_if(early, [&](const Row& row) {
      return row.fields >= width && (2 * row.filled > mostFilled || row.reach == reach);
    });
    return header == early.end() ? 0 : header - early.begin();
  }

  /// The greater, the likelier the separator is. It must part the header too.
  auto merit() const {
    const bool parts = width > 1 && rows[titleRows()].fields >= width;
    const bool namesColumn = !rows.empty() && rows[titleRows()].namesColumn;
    return std::tuple(namesColumn, parts ? usualRows : 0, parts ? width : 0);
  }

  std::vector<Row> rows;
  /// The commonest number of fields, and how many rows have it.
  size_t width = 0, usualRows = 0;
};

char separatorOf(std::string_view text, Syntax syntax, const TableOptions& options) {
  const std::string_view candidates = syntax == Syntax::Tsv ? "\t,;|" : ",;\t|";
  const char usual = candidates.front();
  const Sample asUsual(text, usual, options);
  if (syntax == Syntax::Tsv && asUsual.width > 1) return usual;
  const auto meritOf = [&](char each) { return Sample(text, each, options).merit(); };
  const char best = *std::ranges::max_element(candidates, {}, meritOf);
  // In a single column, any of them may be a part of the cells.
  const bool isOneColumn =
      asUsual.rows.empty() || asUsual.rows.front().text.find(best) == std::string_view::npos;
  return syntax == Syntax::Tsv && isOneColumn && !std::get<0>(meritOf(best)) ? usual : best;
}

}  // namespace

DelimitedTable::DelimitedTable(TextWindow& window, std::string name, Syntax syntax,
                               const TableOptions& options, const Warn& warn)
    : window_(window), name_(std::move(name)) {
  while (window.slide(0)) {
  }
  body_ = window.text();
  // Excel's own way to name the separator.
  constexpr std::string_view kDirective = "sep=";
  if (body_.starts_with(kDirective) && body_.find_first_of("\r\n") == kDirective.size() + 1) {
    separator_ = body_[kDirective.size()];
    body_.remove_prefix(kDirective.size() + 1);
  } else {
    separator_ = separatorOf(body_, syntax, options);
  }
  findHeader(options, warn);
}

void DelimitedTable::findHeader(const TableOptions& options, const Warn& warn) {
  const Sample sample(body_, separator_, options);
  if (sample.rows.empty()) return;
  const size_t titleRows = sample.titleRows();
  const std::string_view text = sample.rows[titleRows].text;
  if (titleRows > 0) {
    warn(warningAt(
        text,
        fmt::format("this is taken as the header, and the {} above it as a title",
                    titleRows == 1 ? "row" : "rows"),
        "name a column of the true header with `--subject` or `--node`, if it is another row"));
  }
  RowSplitter header({text.begin(), body_.end()}, separator_);
  header.next();
  window_.refuseMalformed(text);
  std::set<std::string> seen;
  for (const Field& field : header.fields()) {
    const std::string& column =
        columns_.emplace_back(field.trimmed().empty() ? fmt::format("column{}", columns_.size() + 1)
                                                      : std::string(field.trimmed()));
    isPadded_ =
        !field.isQuoted && field.text.starts_with(' ') && (isPadded_ || columns_.size() == 2);
    if (!seen.insert(column).second) {
      warn(warningAt(text,
                     fmt::format("several columns are called `{}`, and give one predicate", column),
                     "rename one, if they mean different things"));
    }
  }
  check(header);
  body_ = {text.data() + text.size(), body_.data() + body_.size()};
}

void DelimitedTable::check(const RowSplitter& rows) const {
  window_.refuseMalformed(rows.row());
  // TSV need not quote at all, so there a quote may stand for itself.
  if (rows.strayQuote() != nullptr && separator_ != '\t') {
    throw window_.mistake({rows.strayQuote(), 1}, "this quote is not closed at the end of its cell",
                          "put the whole cell in quotes, and write each quote within it twice");
  }
  const auto extra =
      std::span(rows.fields()).subspan(std::min(rows.fields().size(), columns_.size()));
  if (std::ranges::all_of(extra, [](const Field& field) { return field.trimmed().empty(); }))
    return;
  throw window_.mistake(
      rows.row().substr(0, rows.row().find_first_of("\r\n")),
      fmt::format("this row has {} cells, but the header has {}", rows.fields().size(),
                  columns_.size()),
      fmt::format("put quotes around a cell that holds {}",
                  separator_ == '\t' ? "a tab" : fmt::format("`{}`", separator_)));
}

std::span<const Field> DelimitedTable::cellsOf(const RowSplitter& rows) const {
  return std::span(rows.fields()).first(std::min(rows.fields().size(), columns_.size()));
}

void DelimitedTable::forEachRow(const Visit& visit) {
  if (std::exchange(wasVisited_, true)) {
    for (const Part& part : parts_) forEachRowIn(part, visit);
    return;
  }
  size_t count = 0;
  bool startsPart = true;
  for (RowSplitter rows(body_, separator_); rows.next();) {
    try {
      check(rows);
    } catch (const SyntaxError& error) {
      if (window_.skipped() == nullptr) throw;
      window_.skipped()->add(error.diagnostic());
      startsPart = true;
      continue;
    }
    if (startsPart) parts_.push_back({rows.row(), count});
    std::string_view& text = parts_.back().text;
    text = {text.begin(), rows.row().end()};
    startsPart = text.size() >= kPartBytes;
    ++count;
    visit(cellsOf(rows), rows.row());
  }
}

void DelimitedTable::forEachRowIn(const Part& part, const Visit& visit) const {
  for (RowSplitter rows(part.text, separator_); rows.next();) visit(cellsOf(rows), rows.row());
}

Diagnostic DelimitedTable::warningAt(std::string_view piece, std::string message,
                                     std::string help) const {
  return {.message = std::move(message),
          .location = window_.locate(piece.substr(0, piece.find_first_of("\r\n"))),
          .help = std::move(help),
          .severity = Severity::Warning};
}

}  // namespace trivium::rt

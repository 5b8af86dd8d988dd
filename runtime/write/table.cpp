// Rows for a person at a terminal.

#include <fmt/core.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "runtime/write/abbreviator.h"
#include "runtime/write/formats.h"
#include "runtime/write/row_reader.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

/// Columns are fitted to a page of rows at a time, so that a long result streams.
constexpr size_t kRowsPerPage = 1000;
constexpr size_t kBytesPerPage = size_t{4} << 20;
/// Rather than squeeze a column further, each row is listed one cell below the other.
constexpr size_t kNarrowestColumn = 8;
constexpr std::string_view kGap = " │ ";
constexpr size_t kGapWidth = 3;

using Cells = std::vector<std::string>;

/// Removes the longest start of `text` that fits, but at least one character.
std::string_view takeFitting(std::string_view& text, size_t width) {
  size_t end = 0;
  for (size_t used = 0; end < text.size();) {
    size_t next = end;
    nextCodePoint(text, next);
    used += displayWidth(text.substr(end, next - end));
    if (used > width && end > 0) break;
    end = next;
  }
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(end);
  return taken;
}

/// Narrow columns keep their widths, and the wide ones share the rest of `room` evenly.
std::vector<size_t> shareOut(std::vector<size_t> widths, size_t room) {
  std::vector<size_t> order(widths.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](size_t column) { return std::pair(widths[column], column); });
  for (size_t done = 0; done < order.size(); ++done) {
    size_t& width = widths[order[done]];
    width = std::min(width, room / (order.size() - done));
    room -= width;
  }
  return widths;
}

/// A cell that is too wide goes on in the next line: nothing is cut off.
void appendWrapped(std::string& out, const Cells& cells, const std::vector<size_t>& widths) {
  std::vector<std::string_view> rests(cells.begin(), cells.end());
  do {
    for (size_t column = 0; column < rests.size(); ++column) {
      const std::string_view piece = takeFitting(rests[column], widths[column]);
      out += piece;
      if (column + 1 == rests.size()) break;
      out.append(widths[column] - std::min(widths[column], displayWidth(piece)), ' ').append(kGap);
    }
    if (!rests.empty() && out.ends_with(kGap)) out.pop_back();
    out += '\n';
  } while (!std::ranges::all_of(rests, &std::string_view::empty));
}

void appendRule(std::string& out, const std::vector<size_t>& widths) {
  for (size_t column = 0; column < widths.size(); ++column) {
    if (column > 0) out += "─┼─";
    for (size_t count = 0; count < widths[column]; ++count) out += "─";
  }
  out += '\n';
}

class TableWriter final : public ResultSink {
 public:
  explicit TableWriter(WriterOptions options)
      : options_(std::move(options)), abbreviator_(options_.prefixes) {}

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned /*threads*/) override {
    cells_.emplace(columns, terms);
    for (const ResultColumn& column : columns) {
      headers_.push_back("?" + printable(column.name()));
      wanted_.push_back(displayWidth(headers_.back()));
    }
  }

  void consume(unsigned /*thread*/, ColumnSpan rows) override {
    const std::lock_guard lock(adding_);
    for (uint64_t row = 0; row < rows.count; ++row) {
      addRow(rows.from(row));
      if (page_.size() == kRowsPerPage || pageBytes_ >= kBytesPerPage) options_.write(takePage());
    }
  }

  void finish() override {
    const std::string footer = fmt::format("{} row{}\n", rowCount_, rowCount_ == 1 ? "" : "s");
    options_.write(takePage() + styled("2", footer));
  }

 private:
  void addRow(RowReader::Row row) {
    ++rowCount_;
    if (headers_.empty()) return;
    Cells& shown = page_.emplace_back();
    for (size_t column = 0; column < headers_.size(); ++column) {
      shown.push_back(show(row, column));
      wanted_[column] = std::max(wanted_[column], displayWidth(shown.back()));
      pageBytes_ += shown.back().size();
    }
  }

  std::string show(RowReader::Row row, size_t column) {
    std::string text;
    if (cells_->isPath(column)) {
      for (const std::string_view term : cells_->path(row, column)) {
        if (!text.empty()) text += ' ';
        abbreviator_.append(text, TermView(term));
      }
    } else if (const std::string_view term = cells_->text(row, column); !term.empty()) {
      abbreviator_.append(text, TermView(term));
    }
    return printable(text);
  }

  /// Nothing if the columns do not fit side by side.
  std::optional<std::vector<size_t>> fitColumns() const {
    if (options_.width == 0) return wanted_;
    const size_t gaps = kGapWidth * (wanted_.size() - 1);
    std::vector<size_t> widths = shareOut(wanted_, options_.width - std::min(options_.width, gaps));
    for (size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] < std::min(wanted_[column], kNarrowestColumn)) return std::nullopt;
    }
    return widths;
  }

  std::string takePage() {
    std::string out;
    if (headers_.empty()) return out;
    if (const auto widths = fitColumns()) {
      // Wider rows than those so far get the header again, as the columns move.
      if (*widths != shownWidths_) {
        appendWrapped(out, headers_, *widths);
        out = (shownWidths_.empty() ? "" : "\n") + styled("1", out);
        appendRule(out, *widths);
        shownWidths_ = *widths;
      }
      for (const Cells& row : page_) appendWrapped(out, row, *widths);
    } else {
      appendRecords(out);
    }
    page_.clear();
    pageBytes_ = 0;
    return out;
  }

  void appendRecords(std::string& out) const {
    size_t nameWidth = 0;
    for (const std::string& header : headers_)
      nameWidth = std::max(nameWidth, displayWidth(header));
    const size_t room = options_.width - std::min(options_.width, kGapWidth);
    const std::vector<size_t> widths = shareOut({nameWidth, room}, room);
    for (const Cells& row : page_) {
      appendRule(out, widths);
      for (size_t column = 0; column < row.size(); ++column) {
        appendWrapped(out, {headers_[column], row[column]}, widths);
      }
    }
  }

  /// `lines` ends in a newline.
  std::string styled(std::string_view style, std::string_view lines) const {
    if (!options_.colour) return std::string(lines);
    return fmt::format("\x1b[{}m{}\x1b[0m\n", style, lines.substr(0, lines.size() - 1));
  }

  WriterOptions options_;
  Abbreviator abbreviator_;
  std::mutex adding_;
  std::optional<RowReader> cells_;
  Cells headers_;
  std::vector<size_t> wanted_;  ///< The width of each column's widest cell so far.
  std::vector<size_t> shownWidths_;
  std::vector<Cells> page_;
  size_t pageBytes_ = 0;
  uint64_t rowCount_ = 0;
};

}  // namespace

std::unique_ptr<ResultSink> makeTableWriter(WriterOptions options) {
  return std::make_unique<TableWriter>(std::move(options));
}

}  // namespace trivium::rt

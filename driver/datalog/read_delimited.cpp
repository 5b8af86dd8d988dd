#include <fmt/core.h>

#include <algorithm>

#include "driver/datalog/inputs.h"
#include "driver/datalog/value_reader.h"

namespace trivium::datalog {
namespace {

class DelimitedReader {
 public:
  DelimitedReader(const FactFile& file, ValueMaker& values)
      : file_(file),
        values_(values),
        delimiter_(file.channel.delimiter),
        keepsBrackets_(!file.channel.isRfc4180 && delimiter_.find(',') != std::string_view::npos),
        row_(file.relation.columns.size()) {
    for (const size_t column : file.channel.columns) last_ = std::max(last_, column);
  }

  /// Takes these whole lines in place of the file's stream.
  void use(std::string_view lines, size_t firstLine) {
    buffer_ = lines;
    line_ = firstLine;
    hasAllText_ = true;
  }

  /// Returns the number of the line after the last.
  size_t readInto(RowWords& rows) {
    if (line_ == 1 && findLineEnd(0)) {
      refuseCarriageReturns();
      if (file_.channel.hasHeaders) dropRow();
    }
    for (; findLineEnd(0); dropRow()) {
      try {
        split();
        for (size_t i = 0; i < row_.size(); ++i)
          row_[i] = valueOf(fields_[file_.channel.columns[i]], file_.relation.columns[i].type);
      } catch (const BadFact& bad) {
        const std::string_view text = row();
        const Span span{static_cast<size_t>(bad.culprit.data() - text.data()), bad.culprit.size()};
        throw Error({.message = bad.message,
                     .location = locate(file_.name, text, span, line_),
                     .help = adviceFor(bad)});
      }
      appendRow(rows, row_);
    }
    return line_;
  }

 private:
  struct Cell {
    /// Within the row.
    Span span;
    bool isQuoted = false;
  };

  /// The lines of the present row so far.
  std::string_view row() const {
    const std::string_view text = buffer_.substr(start_, length_);
    return text.substr(0, text.size() - (text.ends_with('\r') ? 1 : 0));
  }

  /// Lets the row run up to the first line break after so many of its bytes, unless the file ends.
  bool findLineEnd(size_t known) {
    size_t end = buffer_.find('\n', start_ + known);
    while (end == std::string::npos) {
      buffer_.remove_prefix(std::exchange(start_, 0));
      const size_t searched = buffer_.size();
      if (!readMore()) break;
      end = buffer_.find('\n', searched);
    }
    if (end == std::string::npos && buffer_.size() <= known) return false;
    length_ = std::min(end, buffer_.size()) - start_;
    return true;
  }

  bool readMore() {
    if (hasAllText_) return false;
    window_.erase(0, window_.size() - buffer_.size());
    const bool hasMore = file_.readMore(window_);
    buffer_ = window_;
    return hasMore;
  }

  void dropRow() {
    line_ += 1 + (file_.channel.isRfc4180 ? std::ranges::count(row(), '\n') : 0);
    start_ = std::min(start_ + length_ + 1, buffer_.size());
  }

  /// All rows would count as a part of the first.
  void refuseCarriageReturns() const {
    const bool isOnlyLine = start_ + length_ == buffer_.size();
    const size_t at = row().find('\r');
    const bool mayBeQuoted = file_.channel.isRfc4180 && row().find('"') < at;
    if (at == std::string_view::npos || !(file_.channel.hasHeaders || (isOnlyLine && !mayBeQuoted)))
      return;
    throw Error({.message = "a line ends in CR alone",
                 .location = locate(file_.name, row(), {at, 1}),
                 .help = "end lines with LF or CR LF"});
  }

  std::string adviceFor(const BadFact& bad) const {
    if (row().find_first_not_of(" \t") == std::string_view::npos)
      return "a blank line counts as a row, so remove it";
    if (bad.culprit.starts_with('"') && bad.help.empty() && !file_.channel.isRfc4180)
      return "quotes are part of a value, unless `.input` has the option `rfc4180=true`";
    if (line_ == 1 && bad.help.empty())
      return "if this line names the columns, give `.input` the option `headers=true`";
    return bad.help;
  }

  void split() {
    fields_.clear();
    size_t at = 0;
    while (!row_.empty() && fields_.size() <= last_) {
      if (at > row().size()) {
        throw BadFact{
            row().substr(row().size()),
            fmt::format("`{}` needs {} columns, but this line has {}", file_.relation.name,
                        last_ + 1, fields_.size()),
            fmt::format("columns are separated by {}; `.input` takes the option `delimiter`",
                        delimiter_ == "\t" ? "tabs" : fmt::format("`{}`", delimiter_))};
      }
      const bool isQuoted = file_.channel.isRfc4180 && row().substr(at).starts_with('"');
      const size_t end = isQuoted ? endOfQuoted(at) : endOfPlain(at);
      fields_.push_back({{at, end - at}, isQuoted});
      at = end + delimiter_.size();
    }
    // A column that is not read may still hold a line break.
    while (file_.channel.isRfc4180 && at < row().size())
      at = (row()[at] == '"' ? endOfQuoted(at) : endOfPlain(at)) + delimiter_.size();
  }

  size_t endOfPlain(size_t start) const {
    const std::string_view text = row();
    if (!keepsBrackets_) return std::min(text.find(delimiter_, start), text.size());
    size_t at = start, depth = 0;
    for (; at < text.size() && (depth > 0 || !text.substr(at).starts_with(delimiter_)); ++at) {
      if (text[at] == '[') ++depth;
      if (text[at] == ']' && depth-- == 0) throw BadFact{text.substr(at, 1), "this `]` has no `[`"};
    }
    if (depth > 0) throw BadFact{text.substr(text.find('[', start), 1), "this `[` has no `]`"};
    return at;
  }

  size_t endOfQuoted(size_t start) {
    for (size_t at = start + 1;;) {
      const size_t quote = row().find('"', at);
      if (quote == std::string_view::npos) {
        at = length_;
        if (findLineEnd(length_ + 1)) continue;
        throw BadFact{row().substr(start, 1), "this quote is never closed"};
      }
      const std::string_view after = row().substr(quote + 1);
      if (after.empty() || after.starts_with(delimiter_)) return quote + 1;
      if (!after.starts_with('"')) {
        throw BadFact{after.substr(0, 1), "expected the delimiter after a closing quote",
                      "write a quote within a field twice"};
      }
      at = quote + 2;
    }
  }

  TermId valueOf(Cell cell, checked::TypeId type) const {
    const std::string_view text = row().substr(cell.span.offset, cell.span.length);
    if (!cell.isQuoted) return ValueReader(values_, text).whole(type);
    std::string plain;
    for (size_t at = 1; at + 1 < text.size(); at += text[at] == '"' ? 2 : 1) plain += text[at];
    try {
      return ValueReader(values_, plain).whole(type);
    } catch (BadFact& bad) {
      bad.culprit = text;
      throw;
    }
  }

  const FactFile& file_;
  ValueMaker& values_;
  std::string_view delimiter_;
  /// The delimiter does not split a record.
  bool keepsBrackets_;
  bool hasAllText_ = false;
  /// Otherwise it holds the text of `buffer_`.
  std::string window_;
  std::string_view buffer_;
  /// Of the present row in `buffer_`, without its last line break.
  size_t start_ = 0, length_ = 0;
  size_t line_ = 1;
  /// The last of the file's columns that is read.
  size_t last_ = 0;
  std::vector<Cell> fields_;
  std::vector<TermId> row_;
};

}  // namespace

void readDelimited(const FactFile& file, ValueMaker& values, RowWords& rows) {
  DelimitedReader(file, values).readInto(rows);
}

size_t readLines(const FactFile& file, std::string_view lines, size_t firstLine, ValueMaker& values,
                 RowWords& rows) {
  DelimitedReader reader(file, values);
  reader.use(lines, firstLine);
  return reader.readInto(rows);
}

}  // namespace trivium::datalog

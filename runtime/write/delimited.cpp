// SPARQL 1.1 Query Results CSV and TSV Formats.

#include <algorithm>

#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "runtime/write/term_parts.h"

namespace trivium::rt {
namespace {

class TsvWriter final : public StreamingWriter {
 public:
  using StreamingWriter::StreamingWriter;

 private:
  std::string head() const override {
    std::string line;
    for (const std::string& name : names()) line.append(line.empty() ? "?" : "\t?").append(name);
    return line + '\n';
  }

  /// A canonical text has no tab and no line break, so it is a cell as it is.
  void appendRow(Lane& lane, Row row) override {
    for (size_t column = 0; column < lane.cells.size(); ++column) {
      if (column > 0) lane.out += '\t';
      lane.out += lane.cells.text(row, column);
    }
    lane.out += '\n';
  }
};

void appendField(std::string& out, std::string_view field) {
  const auto needsQuotes = [](char c) { return c == '"' || c == ',' || c == '\n' || c == '\r'; };
  if (std::ranges::none_of(field, needsQuotes)) {
    out += field;
    return;
  }
  out += '"';
  for (const char c : field) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

class CsvWriter final : public StreamingWriter {
 public:
  using StreamingWriter::StreamingWriter;

 private:
  std::string head() const override {
    std::string line;
    for (const std::string& name : names()) {
      if (!line.empty()) line += ',';
      appendField(line, name);
    }
    return line + "\r\n";
  }

  void appendRow(Lane& lane, Row row) override {
    const size_t start = lane.out.size();
    for (size_t column = 0; column < lane.cells.size(); ++column) {
      if (column > 0) lane.out += ',';
      const TermView term(lane.cells.text(row, column));
      if (term.text().empty()) continue;
      if (term.isBlank()) {
        lane.out += term.text();
      } else {
        withContent(term, [&](std::string_view content) { appendField(lane.out, content); });
      }
    }
    // Many readers skip an empty line, and would lose the row.
    if (lane.out.size() == start && lane.cells.size() == 1) lane.out += "\"\"";
    lane.out += "\r\n";
  }
};

}  // namespace

std::unique_ptr<ResultSink> makeTsvWriter(WriterOptions options) {
  return std::make_unique<TsvWriter>(std::move(options));
}

std::unique_ptr<ResultSink> makeCsvWriter(WriterOptions options) {
  return std::make_unique<CsvWriter>(std::move(options));
}

}  // namespace trivium::rt

// SPARQL 1.2 Query Results CSV and TSV Formats.

#include <algorithm>

#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "runtime/write/term_parts.h"

namespace trivium::rt {
namespace {

/// Fills room at the end of a text, without asking for it again and again.
class Filler {
 public:
  Filler(std::string& text, size_t mostBytes) : text_(text) {
    text.resize(text.size() + mostBytes);
    at_ = text.data() + text.size() - mostBytes;
  }
  Filler(const Filler&) = delete;
  Filler& operator=(const Filler&) = delete;
  ~Filler() { text_.erase(at_ - text_.data()); }

  void add(char c) { *at_++ = c; }
  void add(std::string_view part) { at_ = copyText(part, at_); }

 private:
  std::string& text_;
  char* at_;
};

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
  void appendRows(Lane& lane, const Rows& rows) override {
    const size_t columns = lane.cells.size();
    Filler out(lane.out, rows.bytes + rows.texts.size() + rows.cells.count);
    const std::string_view* text = rows.texts.data();
    for (size_t row = 0; row < rows.cells.count; ++row) {
      for (size_t column = 0; column < columns; ++column) {
        if (column > 0) out.add('\t');
        out.add(*text++);
      }
      out.add('\n');
    }
  }
};

void addField(Filler& out, std::string_view field) {
  const auto needsQuotes = [](ByteVector b) {
    return (b == '"') | (b == ',') | (b == '\n') | (b == '\r');
  };
  if (!hasByte(field, needsQuotes)) return out.add(field);
  out.add('"');
  for (size_t at = field.find('"'); at != std::string_view::npos; at = field.find('"')) {
    out.add(field.substr(0, at + 1));
    out.add('"');
    field.remove_prefix(at + 1);
  }
  out.add(field);
  out.add('"');
}

std::string fieldOfTriple(TermView triple) {
  std::string field = "<<( ";
  for (const TermView part : triple.parts()) {
    if (part.isLiteral()) {
      field.append("\"").append(part.content()).append("\"");
    } else {
      field += part.isTriple() ? fieldOfTriple(part)
               : part.isIri()  ? part.content()
                               : std::string(part.text());
    }
    field += ' ';
  }
  return field + ")>>";
}

/// The field is at most two bytes longer than the term's text, which has delimiters and escapes its
/// quotes.
void addTerm(Filler& out, TermView term) {
  if (term.isBlank()) return out.add(term.text());
  if (term.isTriple()) return addField(out, fieldOfTriple(term));
  const std::string_view escaped = escapedContentOf(term.text());
  if (!hasByte(escaped, [](ByteVector b) { return (b == '\\') | (b == ','); }))
    return out.add(escaped);
  withContent(term, [&](std::string_view content) { addField(out, content); });
}

class CsvWriter final : public StreamingWriter {
 public:
  using StreamingWriter::StreamingWriter;

 private:
  std::string head() const override {
    std::string line;
    for (const std::string& name : names()) {
      if (!line.empty()) line += ',';
      Filler out(line, 2 * name.size() + 2);
      addField(out, name);
    }
    return line + "\r\n";
  }

  void appendRows(Lane& lane, const Rows& rows) override {
    const size_t columns = lane.cells.size();
    Filler out(lane.out, rows.bytes + 3 * (rows.texts.size() + rows.cells.count));
    const std::string_view* text = rows.texts.data();
    for (size_t row = 0; row < rows.cells.count; ++row) {
      // Many readers skip an empty line, and would lose the row.
      if (columns == 1 && (text->empty() || escapedContentOf(*text).empty())) out.add("\"\"");
      for (size_t column = 0; column < columns; ++column, ++text) {
        if (column > 0) out.add(',');
        if (!text->empty()) addTerm(out, TermView(*text));
      }
      out.add('\r');
      out.add('\n');
    }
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

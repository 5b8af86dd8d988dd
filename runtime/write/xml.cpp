// SPARQL Query Results XML Format.

#include <fmt/core.h>

#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "runtime/write/term_parts.h"

namespace trivium::rt {
namespace {

/// Serves content and attributes alike. Gives the number of characters that XML 1.0 cannot hold,
/// even as references; each becomes U+FFFD.
uint64_t appendXmlText(std::string& out, std::string_view text) {
  uint64_t replaced = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    switch (const char c = text[at]) {
      case '&': out += "&amp;"; break;
      case '<': out += "&lt;"; break;
      case '>': out += "&gt;"; break;
      case '"': out += "&quot;"; break;
      case '\t': out += "&#9;"; break;
      case '\n': out += "&#10;"; break;
      case '\r': out += "&#13;"; break;
      default:
        const bool isNonCharacter =
            c == '\xEF' && (text.substr(at, 3) == "\uFFFE" || text.substr(at, 3) == "\uFFFF");
        if (isNonCharacter || static_cast<unsigned char>(c) < ' ') {
          out += "\uFFFD";
          at += isNonCharacter ? 2 : 0;
          ++replaced;
        } else {
          out += c;
        }
    }
  }
  return replaced;
}

class XmlWriter final : public StreamingWriter {
 public:
  using StreamingWriter::StreamingWriter;

 private:
  std::string head() const override {
    std::string out = std::string(kXmlResultsStart) + "<head>\n";
    for (const std::string& name : names()) {
      appendXmlText(out.append("  <variable name=\""), name);
      out += "\"/>\n";
    }
    return out + "</head>\n<results>\n";
  }

  void appendRow(Lane& lane, Row row) override {
    lane.out += "  <result>\n";
    for (size_t column = 0; column < lane.cells.size(); ++column) {
      const std::string_view text = lane.cells.text(row, column);
      if (text.empty()) continue;
      appendXmlText(lane.out.append("    <binding name=\""), names()[column]);
      lane.out += "\">";
      appendTerm(lane, TermView(text));
      lane.out += "</binding>\n";
    }
    lane.out += "  </result>\n";
  }

  static void appendTerm(Lane& lane, TermView term) {
    std::string& out = lane.out;
    const auto appendText = [&](std::string_view text) { lane.losses += appendXmlText(out, text); };
    const std::string_view element = term.isIri() ? "uri" : term.isBlank() ? "bnode" : "literal";
    out.append("<").append(element);
    if (showsDatatype(term)) {
      out += " datatype=\"";
      withContent(datatypeTerm(term), appendText);
      out += '"';
    } else if (!term.language().empty()) {
      out.append(" xml:lang=\"").append(term.language()).append("\"");
    }
    out += '>';
    withContent(term, appendText);
    out.append("</").append(element).append(">");
  }

  std::string tail() const override { return "</results>\n</sparql>\n"; }

  std::string describeLosses(uint64_t count) const override {
    return fmt::format("replaced {} character{} that XML cannot hold; `--format json` keeps all",
                       count, count == 1 ? "" : "s");
  }
};

}  // namespace

std::unique_ptr<ResultSink> makeXmlWriter(WriterOptions options) {
  return std::make_unique<XmlWriter>(std::move(options));
}

}  // namespace trivium::rt

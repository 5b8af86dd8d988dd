// SPARQL Query Results XML Format.

#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "runtime/write/term_parts.h"
#include "runtime/write/xml_text.h"

namespace trivium::rt {
namespace {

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

  void appendRow(Lane& lane, const Row& row) override {
    lane.out += "  <result>\n";
    for (size_t column = 0; column < lane.cells.size(); ++column) {
      const std::string_view text = row.texts[column];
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
    if (term.isTriple()) {
      out += "<triple>";
      for (size_t at = 0; at < kPartNames.size(); ++at) {
        out.append("<").append(kPartNames[at]).append(">");
        appendTerm(lane, term.parts()[at]);
        out.append("</").append(kPartNames[at]).append(">");
      }
      out += "</triple>";
      return;
    }
    const auto appendText = [&](std::string_view text) { lane.losses += appendXmlText(out, text); };
    const std::string_view element = term.isIri() ? "uri" : term.isBlank() ? "bnode" : "literal";
    out.append("<").append(element);
    if (showsDatatype(term)) {
      out += " datatype=\"";
      withContent(datatypeTerm(term), appendText);
      out += '"';
    } else if (!term.language().empty()) {
      appendXmlLanguage(out, term);
    }
    out += '>';
    withContent(term, appendText);
    out.append("</").append(element).append(">");
  }

  std::string tail() const override { return "</results>\n</sparql>\n"; }

  std::string describeLosses(uint64_t count) const override {
    return describeXmlLosses(count, "json");
  }
};

}  // namespace

std::unique_ptr<ResultSink> makeXmlWriter(WriterOptions options) {
  return std::make_unique<XmlWriter>(std::move(options));
}

}  // namespace trivium::rt

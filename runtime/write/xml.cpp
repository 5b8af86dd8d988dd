// SPARQL Query Results XML Format.

#include <fmt/core.h>

#include <array>

#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "runtime/write/term_parts.h"

namespace trivium::rt {
namespace {

/// What stands for a character in content and attributes alike. Empty if it stands for itself.
constexpr std::string_view referenceFor(char c) {
  switch (c) {
    case '&': return "&amp;";
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '"': return "&quot;";
    case '\t': return "&#9;";
    case '\n': return "&#10;";
    case '\r': return "&#13;";
    default: return {};
  }
}

/// The bytes that may start something other than a character that stands for itself.
constexpr auto kNeedsLook = [] {
  std::array<bool, 256> table{};
  for (size_t byte = 0; byte < table.size(); ++byte) {
    table[byte] = byte < ' ' || byte == 0xEF || !referenceFor(static_cast<char>(byte)).empty();
  }
  return table;
}();

/// Gives the number of characters that XML 1.0 cannot hold, even as references. Each becomes
/// U+FFFD.
uint64_t appendXmlText(std::string& out, std::string_view text) {
  uint64_t replaced = 0;
  size_t copied = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (!kNeedsLook[static_cast<unsigned char>(text[at])]) continue;
    const std::string_view character = text.substr(at, text[at] == '\xEF' ? 3 : 1);
    if (character.size() > 1 && character != "\uFFFE" && character != "\uFFFF") continue;
    const std::string_view reference = referenceFor(text[at]);
    out.append(text.substr(copied, at - copied)).append(reference.empty() ? "\uFFFD" : reference);
    replaced += reference.empty() ? 1 : 0;
    copied = at + character.size();
  }
  out += text.substr(copied);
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

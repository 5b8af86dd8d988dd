// SPARQL 1.2 Query Results JSON Format.

#include "runtime/write/formats.h"
#include "runtime/write/json_text.h"
#include "runtime/write/streaming_writer.h"
#include "runtime/write/term_parts.h"

namespace trivium::rt {
namespace {

/// All of the term's object but its closing brace.
void openTerm(std::string& out, TermView term) {
  if (term.isTriple()) {
    out += R"({"type":"triple","value":{)";
    for (size_t at = 0; at < kPartNames.size(); ++at) {
      openTerm(out.append("\"").append(kPartNames[at]).append("\":"), term.parts()[at]);
      out += at + 1 < kPartNames.size() ? "}," : "}}";
    }
    return;
  }
  out += term.isIri()     ? R"({"type":"uri","value":)"
         : term.isBlank() ? R"({"type":"bnode","value":)"
                          : R"({"type":"literal","value":)";
  appendJsonString(out, term.escapedContent());
  if (showsDatatype(term)) {
    appendJsonString(out.append(R"(,"datatype":)"), term.datatype());
  } else if (!term.language().empty()) {
    appendJsonString(out.append(R"(,"xml:lang":)"), term.language());
    if (!term.direction().empty()) appendJsonString(out.append(R"(,"its:dir":)"), term.direction());
  }
}

void appendPathTerms(std::string& out, std::span<const std::string_view> terms) {
  out += R"(,"terms":[)";
  for (const std::string_view term : terms) {
    if (out.back() != '[') out += ',';
    openTerm(out, TermView(term));
    out += '}';
  }
  out += ']';
}

class JsonWriter final : public StreamingWriter {
 public:
  explicit JsonWriter(WriterOptions options) : StreamingWriter(std::move(options), ",") {}

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned threads) override {
    StreamingWriter::start(columns, terms, threads);
    for (const std::string& name : names()) {
      appendJsonString(keys_.emplace_back(), Term::string(name).view().escapedContent());
    }
  }

 private:
  std::string head() const override {
    std::string list;
    for (const std::string& key : keys_) list.append(list.empty() ? "" : ",").append(key);
    return R"({"head":{"vars":[)" + list + R"(]},"results":{"bindings":[)";
  }

  void appendRow(Lane& lane, const Row& row) override {
    std::string& out = lane.out;
    out += "\n{";
    for (size_t column = 0; column < keys_.size(); ++column) {
      const std::string_view text = row.texts[column];
      if (text.empty()) continue;
      if (out.back() != '{') out += ',';
      out += keys_[column];
      out += ':';
      openTerm(out, TermView(text));
      if (lane.cells.isPath(column)) appendPathTerms(out, lane.cells.path(row.cells, column));
      out += '}';
    }
    out += '}';
  }

  std::string tail() const override { return "\n]}}\n"; }

  std::vector<std::string> keys_;  ///< The columns' names as JSON strings.
};

}  // namespace

std::unique_ptr<ResultSink> makeJsonWriter(WriterOptions options) {
  return std::make_unique<JsonWriter>(std::move(options));
}

}  // namespace trivium::rt

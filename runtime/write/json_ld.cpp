#include "runtime/write/json_ld.h"

#include "runtime/write/formats.h"
#include "runtime/write/json_text.h"
#include "runtime/write/term_parts.h"
#include "runtime/write/triple_writer.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

void appendName(std::string& out, TermView node) {
  appendJsonString(out, node.isBlank() ? node.text() : node.escapedContent());
}

void appendObject(std::string& out, TermView object) {
  if (object.isTriple()) {
    throw Error({.message = "JSON-LD 1.1 cannot hold a triple term",
                 .help = "choose Turtle, N-Triples or RDF/XML"});
  }
  appendName(out.append(object.isLiteral() ? R"({"@value":)" : R"({"@id":)"), object);
  if (showsDatatype(object)) appendJsonString(out.append(R"(,"@type":)"), object.datatype());
  if (!object.language().empty())
    appendJsonString(out.append(R"(,"@language":)"), object.language());
  if (!object.direction().empty())
    appendJsonString(out.append(R"(,"@direction":)"), object.direction());
  out += '}';
}

class JsonLdWriter final : public TripleWriter {
 public:
  explicit JsonLdWriter(WriterOptions options) : TripleWriter(std::move(options), ",") {}

 private:
  std::string head() const override { return "["; }
  void appendStatement(Lane& lane, const Statement& statement) override {
    appendJsonLd(lane.out.append("\n"), {statement.subject, statement.predicate, statement.object});
  }
  std::string tail() const override { return "\n]\n"; }
};

}  // namespace

void appendJsonLd(std::string& out, const std::array<TermView, 3>& triple, std::string_view graph) {
  const auto& [subject, predicate, object] = triple;
  if (!graph.empty()) {
    appendName(out.append(R"({"@id":)"), TermView(graph));
    out += R"(,"@graph":[)";
  }
  appendName(out.append(R"({"@id":)"), subject);
  if (predicate.escapedContent() == rdf::kType && object.isNode()) {
    appendName(out.append(R"(,"@type":[)"), object);
  } else {
    appendName(out.append(","), predicate);
    appendObject(out.append(":["), object);
  }
  out += graph.empty() ? "]}" : "]}]}";
}

std::unique_ptr<ResultSink> makeJsonLdWriter(WriterOptions options) {
  return std::make_unique<JsonLdWriter>(std::move(options));
}

}  // namespace trivium::rt

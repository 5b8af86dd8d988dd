// RDF/XML, with an element for each triple. Many clients of SPARQL endpoints ask for nothing else.

#include <fmt/core.h>

#include <map>

#include "runtime/read/xml/xml_parser.h"
#include "runtime/terms/xml_name.h"
#include "runtime/write/formats.h"
#include "runtime/write/term_parts.h"
#include "runtime/write/triple_writer.h"
#include "runtime/write/xml_text.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// Where the longest end of the IRI starts that can name an element.
size_t localNameIn(std::string_view iri) {
  size_t start = 0;
  for (size_t at = 0; at < iri.size();) {
    const bool isFirst = at == start;
    const char32_t code = nextCodePoint(iri, at);
    if (code == ':' || !(isFirst ? contains(kXmlNameStart, code) : contains(kXmlNameRest, code)))
      start = at;
  }
  for (; start < iri.size(); nextCodePoint(iri, start)) {
    const std::string_view space = iri.substr(0, start), local = iri.substr(start);
    if (space == rdf::kNamespace && isRdfXmlSyntax(local)) break;
    if (isReadableName(space, local)) return start;
  }
  throw Error({.message = fmt::format("RDF/XML cannot hold the predicate <{}>", iri),
               .help = "choose Turtle or N-Triples"});
}

class RdfXmlWriter final : public TripleWriter {
 public:
  using TripleWriter::TripleWriter;

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned threads) override {
    TripleWriter::start(columns, terms, threads);
    localNames_.resize(threads);
  }

 private:
  std::string head() const override {
    return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF xmlns:rdf=\"{}\">\n",
                       rdf::kNamespace);
  }

  void appendStatement(Lane& lane, const Statement& statement) override {
    lane.out += "  ";
    appendDescription(lane, {statement.subject, statement.predicate, statement.object});
    lane.out += '\n';
  }

  void appendDescription(Lane& lane, const std::array<TermView, 3>& triple) {
    const TermView object = triple[2];
    std::string& out = lane.out;
    const auto appendText = [&](std::string_view text) { lane.losses += appendXmlText(out, text); };
    const auto appendAttribute = [&](std::string_view name, TermView term) {
      out.append(term.isBlank() ? R"( rdf:nodeID="b)" : fmt::format(R"( rdf:{}=")", name));
      withContent(term, appendText);
      out += '"';
    };
    out += "<rdf:Description";
    if (object.isTriple() || !object.direction().empty()) out += R"( rdf:version="1.2")";
    appendAttribute("about", triple[0]);
    const std::string predicate = triple[1].content();
    std::string& local = localNames_[lane.thread][predicate];
    if (local.empty()) local = predicate.substr(localNameIn(predicate));
    out += fmt::format("><p:{} xmlns:p=\"", local);
    appendText(predicate.substr(0, predicate.size() - local.size()));
    out += '"';
    if (object.isTriple()) {
      out += R"( rdf:parseType="Triple")";
    } else if (!object.isLiteral()) {
      appendAttribute("resource", object);
    } else if (showsDatatype(object)) {
      appendAttribute("datatype", datatypeTerm(object));
    } else if (!object.language().empty()) {
      appendXmlLanguage(out, object);
    }
    out += '>';
    if (object.isLiteral()) withContent(object, appendText);
    if (object.isTriple()) appendDescription(lane, object.parts());
    out += fmt::format("</p:{}></rdf:Description>", local);
  }

  std::string tail() const override { return "</rdf:RDF>\n"; }

  std::string describeLosses(uint64_t count) const override {
    return describeXmlLosses(count, "nt");
  }

  /// For each thread, by predicate.
  std::vector<std::map<std::string, std::string>> localNames_;
};

}  // namespace

std::unique_ptr<ResultSink> makeRdfXmlWriter(WriterOptions options) {
  return std::make_unique<RdfXmlWriter>(std::move(options));
}

}  // namespace trivium::rt

// From expanded JSON-LD to statements, by section 8. It needs no map of the nodes, since the store
// drops repeated triples anyway.

#include "runtime/read/json_ld/json_ld.h"

#include <fmt/format.h>

#include "runtime/read/json_ld/expansion.h"
#include "runtime/read/json_ld/literals.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

using json_ld::Json;

/// Terms are their texts. An empty one is malformed, and takes its statements with it.
class NodeReader {
 public:
  explicit NodeReader(QuadQueue& queue) : queue_(queue) {}

  /// `graph` is absent for the default graph.
  std::string read(const Json& node, const json_ld::Name& graph) {
    std::string subject = node.contains("@id") ? termNamed(node["@id"]) : freshNode();
    for (const auto& [key, values] : node.items()) {
      if (key == "@type") {
        for (const Json& type : values) add(subject, type_, termNamed(type), graph);
      } else if (key == "@graph" || key == "@included") {
        for (const Json& inner : values) termOf(inner, key == "@graph" ? subject : graph);
      } else if (key == "@reverse") {
        for (const auto& [property, nodes] : values.items()) {
          for (const Json& other : nodes)
            add(read(other, graph), iriNamed(property), subject, graph);
        }
      } else if (!json_ld::isKeyword(key)) {
        const std::string predicate = iriNamed(key);
        for (const Json& value : values) add(subject, predicate, termOf(value, graph), graph);
      }
    }
    return subject;
  }

  size_t droppedStatements = 0;
  /// What made the first of them malformed.
  std::string firstMalformed;

 private:
  std::string termOf(const Json& value, const json_ld::Name& graph) {
    if (value.contains("@list")) return listOf(value["@list"], graph);
    if (!value.contains("@value")) return read(value, graph);
    const std::string literal = json_ld::literalOf(value);
    return literal.empty() ? malformed(value.value("@language", value.value("@type", "")))
                           : literal;
  }

  std::string listOf(const Json& items, const json_ld::Name& graph) {
    std::string head = items.empty() ? nil_ : freshNode();
    std::string cell = head;
    for (size_t at = 0; at < items.size(); ++at) {
      std::string next = at + 1 < items.size() ? freshNode() : nil_;
      add(cell, first_, termOf(items[at], graph), graph);
      add(cell, rest_, next, graph);
      cell = std::move(next);
    }
    return head;
  }

  std::string malformed(const std::string& name) {
    if (firstMalformed.empty()) firstMalformed = name;
    return {};
  }

  std::string iriNamed(const std::string& name) {
    return json_ld::isWellFormedIri(name) ? Term::iri(name).text() : malformed(name);
  }

  std::string termNamed(const Json& name) {
    if (!name.is_string()) return {};
    const auto& text = name.get_ref<const std::string&>();
    if (!json_ld::isBlankName(text)) return iriNamed(text);
    // JSON-LD allows labels that no other syntax could write.
    std::string& node = labelled_[text];
    if (node.empty()) node = freshNode();
    return node;
  }

  std::string freshNode() {
    std::string text;
    queue_.appendAnonymous(text, std::to_string(++blankNodes_));
    return text;
  }

  void add(const std::string& subject, const std::string& predicate, const std::string& object,
           const json_ld::Name& graph) {
    if (subject.empty() || predicate.empty() || object.empty() || graph == "") {
      ++droppedStatements;
    } else {
      queue_.add(subject, predicate, object, graph.value_or(""));
    }
  }

  QuadQueue& queue_;
  std::map<std::string, std::string> labelled_;
  size_t blankNodes_ = 0;
  const std::string type_ = Term::iri(rdf::kType).text(), first_ = Term::iri(rdf::kFirst).text(),
                    rest_ = Term::iri(rdf::kRest).text(), nil_ = Term::iri(rdf::kNil).text();
};

void warnOfUnknownKeys(const std::set<std::string>& keys, const JsonLdFile& file) {
  constexpr size_t kShownKeys = 5;
  if (keys.empty()) return;
  const auto end =
      std::next(keys.begin(), static_cast<ptrdiff_t>(std::min(keys.size(), kShownKeys)));
  file.warn(
      {.message = printable(fmt::format(
           "no context of `{}` gives an IRI to `{}`{}, so {} left out", file.name,
           fmt::join(keys.begin(), end, "`, `"),
           end == keys.end() ? "" : fmt::format(" and {} more keys", keys.size() - kShownKeys),
           keys.size() == 1 ? "its values are" : "their values are")),
       .help = R"(define each in `@context`, or all with `"@vocab": "http://example.org/"`)",
       .severity = Severity::Warning});
}

}  // namespace

void readJsonLd(TextWindow& window, const JsonLdFile& file, QuadQueue& queue) {
  const json_ld::Expanded expanded = [&] {
    const Json document = json_ld::parse(window);
    return json_ld::expand(document, file, window.text().size());
  }();
  for (const auto& [name, iri] : expanded.prefixes) queue.declarePrefix(name, iri);
  NodeReader reader(queue);
  for (const Json& node : expanded.nodes) reader.read(node, std::nullopt);
  warnOfUnknownKeys(expanded.unknownKeys, file);
  if (reader.droppedStatements == 0) return;
  file.warn(
      {.message = fmt::format(
           "left out {} statement{} of `{}` with a malformed IRI or language tag, such as `{}`",
           reader.droppedStatements, reader.droppedStatements == 1 ? "" : "s", file.name,
           printable(reader.firstMalformed)),
       .help = "an IRI is absolute, and holds no space",
       .severity = Severity::Warning});
}

}  // namespace trivium::rt

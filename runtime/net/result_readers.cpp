#include "runtime/net/result_readers.h"

#include <nlohmann/json.hpp>

#include "runtime/read/xml/xml_parser.h"
#include "runtime/terms/language_tag.h"
#include "support/term_text.h"

namespace trivium::rt {
namespace {

[[noreturn]] void refuse() {
  throw Error({.message = "the answer is not a table of SPARQL results"});
}

struct WrittenTerm {
  std::string type, value, datatype, language, direction;
  std::map<std::string, Term> parts;

  Term term() const {
    if (type == "uri") return Term::iri(value);
    if (type == "bnode") return blank();
    if (type == "triple") return triple();
    if (type != "literal" && type != "typed-literal") refuse();
    if (language.empty())
      return datatype.empty() ? Term::string(value) : Term::typed(value, datatype);
    const std::string suffix = direction.empty() ? language : language + "--" + direction;
    if (!isLanguageSuffix(suffix)) refuse();
    return Term::tagged(value, suffix);
  }

  /// A space would end it within a triple term.
  Term blank() const {
    std::string label;
    for (const char c : value) label += c == ' ' ? "%20" : c == '%' ? "%25" : std::string(1, c);
    return Term::blank(label);
  }

  Term triple() const {
    const auto part = [&](const char* name) {
      if (!parts.contains(name)) refuse();
      return parts.at(name);
    };
    const Term subject = part("subject"), predicate = part("predicate");
    if (!subject.view().isNode() || !predicate.view().isIri()) refuse();
    return Term::triple(subject, predicate, part("object"));
  }
};

Term termIn(const nlohmann::json& cell, size_t depth = 0) {
  WrittenTerm written{cell.at("type"), "", cell.value("datatype", ""), cell.value("xml:lang", ""),
                      cell.value("its:dir", "")};
  if (depth > kDeepestTripleTerm) refuse();
  if (written.type != "triple") {
    written.value = cell.at("value");
    return written.term();
  }
  for (const auto& [name, part] : cell.at("value").items())
    written.parts.emplace(name, termIn(part, depth + 1));
  return written.term();
}

std::vector<Solution> readJson(std::string_view text) try {
  const nlohmann::json whole = nlohmann::json::parse(text);
  const nlohmann::json& rows = whole.at("results").at("bindings");
  if (!rows.is_array()) refuse();
  std::vector<Solution> solutions;
  for (const nlohmann::json& row : rows) {
    Solution& solution = solutions.emplace_back();
    for (const auto& [name, cell] : row.get_ref<const nlohmann::json::object_t&>())
      solution.emplace(name, termIn(cell));
  }
  return solutions;
} catch (const nlohmann::json::exception&) {
  refuse();
}

class XmlResults final : public XmlHandler {
 public:
  void declareNamespace(std::string_view /*prefix*/, std::string_view /*iri*/) override {}
  void aside(std::string_view /*markup*/) override {}

  void open(const XmlName& name, std::span<const XmlAttribute> attributes) override {
    const auto attribute = [&](std::string_view wanted) {
      for (const XmlAttribute& each : attributes) {
        if (each.name.local == wanted) return std::string(each.value);
      }
      return std::string();
    };
    if (variable_) {
      open_.push_back({std::string(name.local), "", attribute("datatype"), attribute("lang"),
                       attribute("dir")});
    } else if (name.local == "binding" && !solutions.empty()) {
      variable_ = attribute("name");
    } else if (name.local == "result") {
      solutions.emplace_back();
    } else if (name.local == "results") {
      isTable = true;
    }
  }
  void text(std::string_view piece) override {
    if (!open_.empty()) open_.back().value += piece;
  }
  void close(const XmlName& /*name*/) override {
    if (open_.empty()) return variable_.reset();
    const WrittenTerm closed = std::move(open_.back());
    open_.pop_back();
    // Terms alternate with the elements that name the parts of a triple.
    if (open_.empty()) {
      solutions.back().emplace(*variable_, closed.term());
    } else if (open_.size() % 2 == 0) {
      open_.back().parts.emplace(open_.back().type, closed.term());
    } else {
      open_.back().parts.insert(closed.parts.begin(), closed.parts.end());
    }
  }

  std::vector<Solution> solutions;
  bool isTable = false;

 private:
  std::optional<std::string> variable_;
  std::vector<WrittenTerm> open_;
};

std::vector<Solution> readXml(std::string_view text) try {
  PeekableStream bytes(text);
  TextWindow window(bytes, "");
  XmlResults results;
  parseXml(window, results);
  if (!results.isTable) refuse();
  return std::move(results.solutions);
} catch (const Error&) {
  refuse();
}

}  // namespace

std::vector<Solution> readSolutions(std::string_view text) {
  const size_t first = text.find_first_of("<{");
  return first != std::string_view::npos && text[first] == '<' ? readXml(text) : readJson(text);
}

}  // namespace trivium::rt

#include "runtime/net/result_readers.h"

#include <nlohmann/json.hpp>

#include "runtime/read/xml/xml_parser.h"
#include "runtime/terms/language_tag.h"

namespace trivium::rt {
namespace {

[[noreturn]] void refuse() {
  throw Error({.message = "the answer is not a table of SPARQL results"});
}

struct WrittenTerm {
  std::string type, value, datatype, language;

  Term term() const {
    if (type == "uri") return Term::iri(value);
    if (type == "bnode") return Term::blank(value);
    if (type != "literal" && type != "typed-literal") refuse();
    if (language.empty())
      return datatype.empty() ? Term::string(value) : Term::typed(value, datatype);
    if (!isLanguageTag(language)) refuse();
    return Term::tagged(value, language);
  }
};

std::vector<Solution> readJson(std::string_view text) try {
  const nlohmann::json whole = nlohmann::json::parse(text);
  const nlohmann::json& rows = whole.at("results").at("bindings");
  if (!rows.is_array()) refuse();
  std::vector<Solution> solutions;
  for (const nlohmann::json& row : rows) {
    Solution& solution = solutions.emplace_back();
    for (const auto& [name, cell] : row.get_ref<const nlohmann::json::object_t&>()) {
      const WrittenTerm written{cell.at("type"), cell.at("value"), cell.value("datatype", ""),
                                cell.value("xml:lang", "")};
      solution.emplace(name, written.term());
    }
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
    if (term_) refuse();
    if (variable_) {
      term_ = {std::string(name.local), "", attribute("datatype"), attribute("lang")};
    } else if (name.local == "binding" && !solutions.empty()) {
      variable_ = attribute("name");
    } else if (name.local == "result") {
      solutions.emplace_back();
    } else if (name.local == "results") {
      isTable = true;
    }
  }
  void text(std::string_view piece) override {
    if (term_) term_->value += piece;
  }
  void close(const XmlName& /*name*/) override {
    if (!term_) return variable_.reset();
    solutions.back().emplace(*variable_, term_->term());
    term_.reset();
  }

  std::vector<Solution> solutions;
  bool isTable = false;

 private:
  std::optional<std::string> variable_;
  std::optional<WrittenTerm> term_;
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

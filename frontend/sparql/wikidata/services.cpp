#include <fmt/core.h>

#include <array>

#include "frontend/common/names.h"
#include "frontend/sparql/walker.h"
#include "frontend/sparql/wikidata/wikidata.h"

namespace trivium::frontend::sparql::wikidata {
namespace {

Term named(std::string_view name) { return *expanded(name, customaryPrefixes()); }

bool isNamed(const Node& node, std::string_view name) {
  const Term* term = termOf(node);
  return term && *term == named(name);
}

struct MissingService {
  std::string_view name, purpose, alternative;
};

constexpr std::string_view kAskWikidata =
    "send that part to Wikidata with `SERVICE <https://query.wikidata.org/sparql> { … }`";

constexpr auto kMissingServices = std::to_array<MissingService>({
    {"wikibase:around", "searches around a point", kAskWikidata},
    {"wikibase:box", "searches within a box", kAskWikidata},
    {"wikibase:mwapi", "asks a wiki's API", "call the API with SERVICE and a URL template"},
    {"gas:service", "searches the graph",
     "write a property path, or ask RDFPath for `.shortest()`"},
    {"bd:sample", "draws a sample", "write a subquery with `ORDER BY RAND() LIMIT n`"},
    {"bd:slice", "takes a part of the matches", "write a subquery with LIMIT and OFFSET"},
    {"mediawiki:categoryTree", "walks a wiki's categories",
     "write the path `mediawiki:isInCategory*`"},
});

}  // namespace

bool isHint(const Element& element) {
  static const std::string kStart = "<" + customaryPrefixes().at("hint");
  const auto* triple = std::get_if<Triple>(&element.form);
  const Term* subject = triple ? termOf(triple->subject) : nullptr;
  return subject && subject->text().starts_with(kStart);
}

void ignoreAliasesAmongKeys(Query& query) {
  if (query.groupKeys.empty()) return;
  VariableList bound = variablesInScope(query.pattern), assigned;
  for (const auto& [variable, value] : query.selected) {
    if (value) assigned.add(variable);
  }
  for (auto& [value, alias] : query.groupKeys) {
    const auto* key = std::get_if<Variable>(&value.form);
    if (alias) bound.add(*alias);
    if (key && !alias && assigned.contains(key->name) && !bound.contains(key->name))
      value.form = Term::boolean(true);
  }
}

bool namesServices(std::string_view prefix) {
  return std::ranges::any_of(
      kMissingServices, [&](const MissingService& each) { return prefixOf(each.name) == prefix; });
}

bool isLabelService(const Term& endpoint) { return endpoint == named("wikibase:label"); }

void refuseOtherService(const Term& endpoint, Span span, const Reporter& reporter) {
  for (const auto& [name, purpose, alternative] : kMissingServices) {
    if (endpoint == named(name))
      reporter.fail(span,
                    fmt::format("Wikidata's service {}, which {}, is not supported", name, purpose),
                    std::string(alternative));
  }
}

Term predicateFor(Labels::Kind kind) {
  if (kind == Labels::Kind::Label) return *expanded("rdfs:label", builtInPrefixes());
  return named(kind == Labels::Kind::Aliases ? "skos:altLabel" : "schema:description");
}

Labels labelsIn(const Group& pattern, Span span, const Reporter& reporter) {
  constexpr std::array kKinds = {Labels::Kind::Label, Labels::Kind::Aliases,
                                 Labels::Kind::Description};
  Labels labels;
  for (const Element& element : pattern.elements) {
    const auto* triple = std::get_if<Triple>(&element.form);
    if (!triple)
      reporter.fail(element.span, "the label service holds only triple patterns",
                    "put this after the SERVICE");
    if (isNamed(triple->subject, "bd:serviceParam")) {
      if (isNamed(triple->predicate, "wikibase:language"))
        labels.languages.push_back(triple->object);
      continue;
    }
    const Term* predicate = termOf(triple->predicate);
    const auto* kind = std::ranges::find_if(
        kKinds, [&](Labels::Kind each) { return predicate && *predicate == predicateFor(each); });
    const auto* output = std::get_if<Variable>(&triple->object);
    if (kind == kKinds.end() || !output || output->value || output->isBlank) {
      reporter.fail(
          element.span, "the label service cannot answer this pattern",
          "give it rdfs:label, skos:altLabel or schema:description, with a variable as the object");
    }
    labels.lookups.push_back({*kind, triple->subject, *output});
  }
  if (labels.languages.empty())
    reporter.fail(span, "the label service needs a list of languages",
                  "add `bd:serviceParam wikibase:language \"en\"`");
  return labels;
}

}  // namespace trivium::frontend::sparql::wikidata

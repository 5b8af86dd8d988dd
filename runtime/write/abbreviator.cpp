#include "runtime/write/abbreviator.h"

#include "runtime/terms/numeral.h"
#include "runtime/terms/xml_name.h"
#include "runtime/write/term_parts.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

constexpr std::pair<std::string_view, std::string_view> kWellKnown[] = {
    {"rdf", rdf::kNamespace},
    {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
    {"xsd", xsd::kNamespace},
    {"owl", "http://www.w3.org/2002/07/owl#"}};

/// RDF/XML allows more names than Turtle does.
bool isPrefixName(std::string_view name) {
  return name.empty() || (isNcName(name) && !name.starts_with('_') && !name.ends_with('.'));
}

/// Only those that need no escape.
bool isLocalName(std::string_view name) {
  return name.empty() || (isNcName(name, true) && !name.ends_with('.'));
}

/// Turtle refuses a space, `<` and `>` as short escapes, so they get long ones.
void appendInBrackets(std::string& out, std::string_view iri) {
  for (size_t at = 0; (at = iri.find('\\')) != std::string_view::npos;) {
    const std::string_view code = iri.substr(at + 2, 4);
    const bool isRefused = code == "0020" || code == "003C" || code == "003E";
    out.append(iri.substr(0, at)).append(isRefused ? "\\U0000" : "\\u");
    iri.remove_prefix(at + 2);
  }
  out += iri;
}

/// Whether Turtle reads the bare lexical form as this very literal.
bool mayStandBare(TermView literal) {
  const std::string_view lexical = literal.escapedContent();
  const std::string_view datatype = literal.datatype();
  const bool hasPoint = lexical.find('.') != std::string_view::npos;
  if (datatype == xsd::kInteger) return !hasPoint && splitNumeral(lexical);
  if (datatype == xsd::kDecimal) return hasPoint && lexical.back() != '.' && splitNumeral(lexical);
  if (datatype == xsd::kDouble) {
    return lexical.find_first_of("eE") != std::string::npos && parseFloating(lexical, Kind::Double);
  }
  return datatype == xsd::kBoolean && (lexical == "true" || lexical == "false");
}

}  // namespace

Abbreviator::Abbreviator(const Prefixes& prefixes) {
  for (const auto& [name, iri] : prefixes) declare(name, iri);
  for (const auto& [name, iri] : kWellKnown) {
    if (!iris_.contains(name) && !names_.contains(iri)) declare(name, iri);
  }
}

void Abbreviator::declare(std::string_view name, std::string_view iri) {
  if (!isPrefixName(name) || iri.empty()) return;
  const Term term = Term::iri(iri);
  appendInBrackets(iris_[std::string(name)], term.text());
  const auto known = names_.emplace(term.view().escapedContent(), name).first;
  if (name.size() < known->second.size()) known->second = name;
  lengths_.insert(known->first.size());
}

void Abbreviator::append(std::string& out, TermView term, Used* used) const {
  if (term.isIri()) {
    appendIriTerm(out, term, used);
  } else if (term.isTriple()) {
    out += "<<(";
    for (const TermView part : term.parts()) append(out.append(" "), part, used);
    out += " )>>";
  } else if (!showsDatatype(term)) {
    out += term.text();
  } else if (mayStandBare(term)) {
    out += term.escapedContent();
  } else {
    const TermView datatype = datatypeTerm(term);
    out += term.text().substr(0, term.text().size() - datatype.text().size());
    appendIriTerm(out, datatype, used);
  }
}

void Abbreviator::appendIriTerm(std::string& out, TermView iri, Used* used) const {
  const std::string_view content = iri.escapedContent();
  for (auto length = lengths_.lower_bound(content.size()); length != lengths_.end(); ++length) {
    const auto found = names_.find(content.substr(0, *length));
    if (found == names_.end() || !isLocalName(content.substr(*length))) continue;
    out.append(found->second).append(":").append(content.substr(*length));
    if (used != nullptr) used->insert(found->second);
    return;
  }
  appendInBrackets(out, iri.text());
}

}  // namespace trivium::rt

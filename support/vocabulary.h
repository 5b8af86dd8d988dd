#pragma once

#include <array>
#include <string_view>

namespace trivium::xsd {
inline constexpr std::string_view kNamespace = "http://www.w3.org/2001/XMLSchema#";
inline constexpr std::string_view kString = "http://www.w3.org/2001/XMLSchema#string";
inline constexpr std::string_view kBoolean = "http://www.w3.org/2001/XMLSchema#boolean";
inline constexpr std::string_view kInteger = "http://www.w3.org/2001/XMLSchema#integer";
inline constexpr std::string_view kDecimal = "http://www.w3.org/2001/XMLSchema#decimal";
inline constexpr std::string_view kFloat = "http://www.w3.org/2001/XMLSchema#float";
inline constexpr std::string_view kDouble = "http://www.w3.org/2001/XMLSchema#double";
inline constexpr std::string_view kDate = "http://www.w3.org/2001/XMLSchema#date";
inline constexpr std::string_view kDateTime = "http://www.w3.org/2001/XMLSchema#dateTime";
}  // namespace trivium::xsd

namespace trivium::rdf {
inline constexpr std::string_view kNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline constexpr std::string_view kType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
inline constexpr std::string_view kFirst = "http://www.w3.org/1999/02/22-rdf-syntax-ns#first";
inline constexpr std::string_view kRest = "http://www.w3.org/1999/02/22-rdf-syntax-ns#rest";
inline constexpr std::string_view kNil = "http://www.w3.org/1999/02/22-rdf-syntax-ns#nil";
inline constexpr std::string_view kLangString =
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
inline constexpr std::string_view kDirLangString =
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString";
inline constexpr std::string_view kReifies = "http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies";
}  // namespace trivium::rdf

namespace trivium {

/// For the names of a table, where nothing declares the prefix `:`.
inline constexpr std::string_view kTableNamespace = "urn:table:";

/// Names the stated triples of the default graph, beneath all that rules infer. No text can spell
/// this IRI.
inline constexpr std::string_view kStatedGraphText = "<{base}>";
/// Likewise a graph that links each triple term of the data to its parts, by these predicates.
inline constexpr std::string_view kPartsGraphText = "<{parts}>";
inline constexpr std::array<std::string_view, 3> kPartTexts = {"<{subject}>", "<{predicate}>",
                                                               "<{object}>"};
inline constexpr std::string_view kItsNamespace = "http://www.w3.org/2005/11/its";
inline constexpr std::string_view kOwlHelperNamespace = "urn:trivium:owl2-rl:";

constexpr bool isOwlHelper(std::string_view termText) {
  return termText.starts_with('<') && termText.substr(1).starts_with(kOwlHelperNamespace);
}
/// Whether queries must not see the triples that OWL's rules give this predicate.
constexpr bool onlyServesOwlRules(std::string_view termText) {
  return termText.starts_with('_') || isOwlHelper(termText);
}

}  // namespace trivium

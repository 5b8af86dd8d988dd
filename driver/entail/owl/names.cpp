#include "driver/entail/owl/names.h"

namespace trivium::owl {
namespace {

constexpr std::string_view kAuxiliaryNamespace = "urn:trivium:owl2-rl:";

}  // namespace

Term sameAs() { return Term::iri("http://www.w3.org/2002/07/owl#sameAs"); }

Term standsFor() { return Term::iri(std::string(kAuxiliaryNamespace) + "standsFor"); }

bool isAuxiliary(std::string_view termText) {
  return termText.starts_with('<') && termText.substr(1).starts_with(kAuxiliaryNamespace);
}

Term nameOfMerge(size_t number) {
  return Term::iri(std::string(kAuxiliaryNamespace) + "merge" + std::to_string(number));
}

}  // namespace trivium::owl

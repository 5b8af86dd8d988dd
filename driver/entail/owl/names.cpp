#include "driver/entail/owl/names.h"

namespace trivium::owl {

Term sameAs() { return Term::iri("http://www.w3.org/2002/07/owl#sameAs"); }

Term standsFor() { return Term::iri(std::string(kOwlHelperNamespace) + "standsFor"); }

Term nameOfMerge(size_t number) {
  return Term::iri(std::string(kOwlHelperNamespace) + "merge" + std::to_string(number));
}

}  // namespace trivium::owl

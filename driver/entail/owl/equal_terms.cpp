#include "driver/entail/owl/equal_terms.h"

#include <utility>

namespace trivium::owl {

EqualTerms::EqualTerms(const rt::Dictionary& dictionary)
    : dictionary_(dictionary), parents_(dictionary.size()), hasEquals_(dictionary.size()) {
  for (uint32_t id = 0; id < parents_.size(); ++id) parents_[id] = rt::TermId{id};
}

bool EqualTerms::unite(rt::TermId one, rt::TermId other) {
  rt::TermId kept = representativeOf(one), dropped = representativeOf(other);
  if (kept == dropped) return false;
  const auto rankOf = [&](rt::TermId term) {
    return std::pair(dictionary_.value(term).tag.kind != rt::Kind::Iri, term);
  };
  if (rankOf(dropped) < rankOf(kept)) std::swap(kept, dropped);
  parents_[rt::raw(dropped)] = kept;
  hasEquals_[rt::raw(kept)] = true;
  hasEquals_[rt::raw(dropped)] = true;
  return true;
}

rt::TermId EqualTerms::representativeOf(rt::TermId term) {
  while (parents_[rt::raw(term)] != term) {
    rt::TermId& parent = parents_[rt::raw(term)];
    parent = parents_[rt::raw(parent)];
    term = parent;
  }
  return term;
}

}  // namespace trivium::owl

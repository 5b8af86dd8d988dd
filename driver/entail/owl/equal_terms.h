#pragma once

#include <vector>

#include "runtime/terms/dictionary.h"

namespace trivium::owl {

/// Groups of equal terms, each with one representative. That is an IRI if the group has any, so
/// that a predicate stays one.
class EqualTerms {
 public:
  /// At first each term of the dictionary is alone.
  explicit EqualTerms(const rt::Dictionary& dictionary);

  /// Returns whether they were in different groups.
  bool unite(rt::TermId one, rt::TermId other);
  rt::TermId representativeOf(rt::TermId term);
  bool isAlone(rt::TermId term) const { return !hasEquals_[rt::raw(term)]; }

 private:
  const rt::Dictionary& dictionary_;
  /// By id: a term nearer to the representative, or that itself.
  std::vector<rt::TermId> parents_;
  std::vector<bool> hasEquals_;
};

}  // namespace trivium::owl

#pragma once

#include <string_view>

#include "runtime/terms/dictionary.h"

namespace trivium::rt {

/// The terms that one run of a query knows: the data's, and with ids above those the ones that it
/// makes. Any thread may call any method; only interning a term that the data lacks takes a lock.
class QueryTerms {
 public:
  explicit QueryTerms(const Dictionary& data);

  const Dictionary& data() const;
  TermId intern(std::string_view text);
  /// Stays valid for as long as this object.
  std::string_view text(TermId term) const;
  Value value(TermId term) const;
  /// One more than the greatest id so far.
  uint32_t size() const;
};

}  // namespace trivium::rt

#pragma once

#include <string_view>

#include "runtime/terms/value.h"

namespace trivium::rt {

/// The terms of the data: canonical texts (support/term.h) numbered densely from 1, with each
/// one's tag and payload in arrays beside them, so that a numeric filter never parses a string.
class Dictionary {
 public:
  Dictionary();

  TermId intern(std::string_view text);
  /// Unbound if the term is not there.
  TermId find(std::string_view text) const;
  std::string_view text(TermId term) const;

  /// One more than the greatest id.
  uint32_t size() const;
  /// Indexed by id, Unbound included.
  const Tag* tags() const;
  const int64_t* payloads() const;
};

}  // namespace trivium::rt

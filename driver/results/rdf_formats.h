#pragma once

#include <string_view>

#include "runtime/write/writer.h"

namespace trivium {

/// Whether a word for `QueryOptions::format` asks for paths and provenance as RDF.
inline bool wantsTriples(std::string_view format) {
  const std::optional<rt::Format> known = rt::formatNamed(format);
  return known && rt::isRdfFormat(*known);
}

}  // namespace trivium

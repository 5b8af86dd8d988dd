#pragma once

#include "runtime/read/json_ld/context.h"

namespace trivium::rt::json_ld {

struct Expanded {
  /// An array of node objects.
  Json nodes;
  /// The prefixes of the outermost context.
  Prefixes prefixes;
  /// The keys that stand for no IRI, and so were passed over with their values.
  std::set<std::string> unknownKeys;
};

/// By section 5.1. The message of an Error tells the way to the mistake.
Expanded expand(const Json& document, const JsonLdFile& file, size_t fileBytes);

}  // namespace trivium::rt::json_ld

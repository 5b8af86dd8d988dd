#pragma once

// The text of a query with its constants taken out, found without a parser. Only plain spellings
// count as constants. All else stays in the skeleton, and so has to be the same.

#include <string>
#include <vector>

#include "trivium/source.h"

namespace trivium {

struct TextShape {
  /// Of each constant it has the kind, and any prefix, language or datatype.
  std::string skeleton;
  /// Absolute IRIs, prefixed names, strings and unsigned numbers.
  std::vector<Span> constants;
};

TextShape shapeOf(std::string_view text);

}  // namespace trivium

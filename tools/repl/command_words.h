#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "trivium/source.h"

namespace trivium::cli {

struct CommandWord {
  /// Without its quotes and escapes.
  std::string text;
  Span span;
  bool lacksQuote = false;

  /// With `~/` made the home folder.
  std::string path() const;
};

/// Splits at spaces that no quote or backslash protects.
std::vector<CommandWord> commandWords(std::string_view command);
/// How `text` is written to be one word.
std::string asCommandWord(std::string_view text);

}  // namespace trivium::cli

#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "trivium/options.h"

namespace trivium {

/// A list of words, written with spaces between them.
class WordList {
 public:
  constexpr WordList(const char* words = "", const char* more = "") : parts_{words, more} {}

  std::vector<std::string_view> words() const;
  /// In any case.
  bool contains(std::string_view word) const;

 private:
  std::array<std::string_view, 2> parts_;
};

/// All that an editor knows of one language.
struct Dialect {
  Language language;
  std::string_view name;    ///< As `--lang` takes it.
  std::string_view ending;  ///< Of its files.
  WordList keywords;
  WordList functions;
  /// Words that begin a query, and that cannot follow a `;` within one.
  WordList openers;
  /// Words that begin clauses which a query must follow.
  WordList preludes;
  /// Words and signs that no statement begins with, though a line may.
  WordList continuers;
  /// Words after which the next token is neither a prelude nor an opener.
  WordList namers;
  /// A `;` does not end the preludes.
  bool hasInnerSemicolons = false;
  bool hasDashComments = false;
  /// `knows` means `:knows`.
  bool hasBareNames = false;
  /// A backslash in a name takes the next character with it.
  bool hasNameEscapes = false;
};

std::span<const Dialect> dialects();
/// That of the `forced` language, or else of the one that the text looks like.
const Dialect& dialectOf(std::string_view text, std::optional<Language> forced);

}  // namespace trivium

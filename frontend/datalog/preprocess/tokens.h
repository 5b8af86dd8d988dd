#pragma once

// The preprocessor's tokens. They are C's, and know nothing of Datalog's keywords.

#include <span>

#include "frontend/datalog/preprocess/listing.h"

namespace trivium::frontend::datalog {

struct Token {
  /// A string that is not closed is no mistake in lines that are skipped.
  enum class Form { Word, Number, String, OpenString, Sign };

  Form form;
  std::string text;
  Place place;
  size_t line = 0;
  bool followsSpace = false;
  bool startsLine = false;
  /// The name of a macro that came out of that macro, and so is never expanded.
  bool isFinal = false;
};

using Tokens = std::vector<Token>;
using TokenRange = std::span<const Token>;

/// Drops comments. `asC` joins continued lines, and ends a string at the end of its line.
Tokens tokenize(const Listing& listing, size_t file, bool asC);

/// The form of `text`, if it is one token.
std::optional<Token::Form> formOfToken(std::string_view text);

/// Whether the tokens that end and start in these characters need a space to stay two.
bool wouldMerge(char last, char first);

/// The tokens as they were written, with single spaces.
std::string textOf(TokenRange tokens);

/// The string token that stands for `content`.
std::string stringToken(std::string_view content);

}  // namespace trivium::frontend::datalog

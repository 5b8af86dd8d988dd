#pragma once

// Words the syntax errors of every language.

#include <antlr4-runtime.h>

#include <string_view>
#include <vector>

#include "frontend/common/lexemes.h"

namespace trivium::frontend {

/// A name from a grammar, or a token in quotes such as `'<'`, and what to say about it.
struct Phrase {
  std::string_view name;
  std::string_view text;
};

/// The name of the hint for a name that runs into a sign, such as `:g++`.
inline constexpr std::string_view kSignInName = "sign in a name";

/// How one language speaks of its grammar.
struct Wording {
  /// What to call rules and tokens. A rule listed here stands for all that it can start with.
  /// Keywords and punctuation speak for themselves, and other tokens go unmentioned.
  std::vector<Phrase> descriptions;
  /// Help for when such a token comes unexpected, or such a word was just taken for a name.
  std::vector<Phrase> hints;
};

struct Grammar {
  const antlr4::Parser& parser;
  size_t startRule;
  const Wording& wording;
};

/// Reports the first lexeme with which no valid text can go on, and all that could stand there.
/// The parser gave up at the lexeme `stoppedAt`, which can be earlier if it was looking ahead.
[[noreturn]] void failOnSyntax(const Reporter& reporter, const Lexemes& lexemes, size_t stoppedAt,
                               const Grammar& grammar);

/// The empty span after the last lexeme.
Span endOf(const Lexemes& lexemes);

inline bool opensBracket(std::string_view text) {
  return text == "(" || text == "[" || text == "{" || text == "<<" || text == "<<(" || text == "{|";
}
inline bool closesBracket(std::string_view text) {
  return text == ")" || text == "]" || text == "}" || text == ">>" || text == ")>>" || text == "|}";
}

}  // namespace trivium::frontend

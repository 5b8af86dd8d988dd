#pragma once

// SPARQL's functions on strings.

#include <span>

#include "runtime/values/regex/regex.h"
#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

constexpr bool isString(Kind kind) { return kind == Kind::String || kind == Kind::LangString; }

/// The first eight bytes of a string, as the payload of one with an id has them. Nothing for other
/// values, and for a computed string with an escape among them.
[[gnu::always_inline]] inline std::optional<uint64_t> startOfString(Value value) {
  if (!isString(value.tag.kind)) return std::nullopt;
  if (value.term != TermId::Unbound) return value.payload;
  const std::string_view start =
      escapedContentOf(TextArena::read(value)).substr(0, sizeof(uint64_t));
  return hasEscape(start) ? std::nullopt : std::optional(startOfText(start));
}

/// For a function that `givesText`. `numbers` are the arguments after the texts.
Text computeText(Workspace& space, RegexCache& regexes, Function function,
                 std::span<const Text> texts, std::span<const Value> numbers);
/// For the other functions that `takesTexts`, and for Equal.
Value examineTexts(RegexCache& regexes, Function function, std::span<const Text> texts);

bool languageMatches(std::string_view tag, std::string_view range);

}  // namespace trivium::rt

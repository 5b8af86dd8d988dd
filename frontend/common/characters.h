#pragma once

// What the lexers leave to us: which characters beyond ASCII are letters, and what tokens spell.

#include <optional>
#include <string>
#include <string_view>

#include "frontend/common/reporter.h"
#include "trivium/term.h"

namespace trivium::frontend {

/// The first character beyond ASCII that may not stand where it does in the name `token`.
std::optional<Span> findForeignCharacter(std::string_view token);

/// Whether it has only letters, digits, `_` and characters beyond ASCII.
bool hasOnlyVariableCharacters(std::string_view name);

/// Of the IRI in angle brackets that `text` starts with, or 0 if there is none.
size_t lengthOfIri(std::string_view text);

/// Reports the character at `span`, with which no token starts.
[[noreturn]] void failOnStrayCharacter(const Reporter& reporter, Span span);

/// The content of the string token at `span`, in single or triple quotes of either kind.
std::string stringContent(const Reporter& reporter, Span span);

/// The text of the name or IRI at `span`, with `\uXXXX` and the likes of `\-` resolved.
std::string unescapeName(const Reporter& reporter, Span span);

/// The integer, decimal or double that a number token spells.
Term numberTerm(std::string_view token);

}  // namespace trivium::frontend

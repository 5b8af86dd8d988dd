#pragma once

// SPARQL's functions on strings. Every argument must be bound.

#include <span>

#include "runtime/values/regex/regex.h"
#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

constexpr bool isString(Kind kind) { return kind == Kind::String || kind == Kind::LangString; }

/// For StrLen, UCase, LCase, EncodeForUri and the digests.
Value transformString(Workspace& space, Function function, Value string);
/// For StrStarts, StrEnds, Contains, StrBefore and StrAfter.
Value searchString(Workspace& space, Function function, Value string, Value part);
Value substring(Workspace& space, std::span<const Value> arguments);
Value concatenate(Workspace& space, std::span<const Value> strings);
Value languageMatches(Workspace& space, Value tag, Value range);
/// For Regex and Replace.
Value applyRegex(Workspace& space, RegexCache& regexes, Function function,
                 std::span<const Value> arguments);

}  // namespace trivium::rt

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trivium::rt {

// The named sets of XML Schema's regular expressions, spelt for the inside of a PCRE2 class.

/// What a backslash and one of the letters `sSdDwWiIcC` stand for.
std::optional<std::string> escapedSet(char letter);
/// What `\p{name}` stands for, or `\P{name}`: a category such as `Lu`, a block such as `IsThai`,
/// or one of the names that Java has.
std::optional<std::string> propertySet(std::string_view name, bool complement);

}  // namespace trivium::rt

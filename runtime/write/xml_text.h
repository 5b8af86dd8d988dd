#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "trivium/term.h"

namespace trivium::rt {

/// Gives the number of characters that XML 1.0 cannot hold, even as references. Each becomes
/// U+FFFD.
uint64_t appendXmlText(std::string& out, std::string_view text);
std::string describeXmlLosses(uint64_t count, std::string_view betterFormat);
/// The attributes for the language of a literal, and for its direction.
void appendXmlLanguage(std::string& out, TermView literal);

}  // namespace trivium::rt

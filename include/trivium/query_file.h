#pragma once

#include <string>
#include <string_view>

#include "trivium/source.h"

namespace trivium {

/// The bytes of a file in UTF-8 or UTF-16, as a text in UTF-8. Whatever fits neither is kept
/// malformed, and reported with its place when the text is parsed.
Source decodeQueryFile(const std::string& name, std::string_view bytes);

}  // namespace trivium

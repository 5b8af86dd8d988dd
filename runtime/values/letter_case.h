#pragma once

// Unicode's default case conversion. utf8proc maps one letter to one, which is not all of it.

#include <string>
#include <string_view>

namespace trivium::rt {

void appendUpperCase(std::string& out, std::string_view text);
void appendLowerCase(std::string& out, std::string_view text);

}  // namespace trivium::rt

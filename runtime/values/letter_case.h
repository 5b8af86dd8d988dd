#pragma once

// Unicode's default case conversion. utf8proc maps one letter to one, which is not all of it.

#include <string>
#include <string_view>

namespace trivium::rt {

std::string upperCase(std::string_view text);
std::string lowerCase(std::string_view text);

}  // namespace trivium::rt

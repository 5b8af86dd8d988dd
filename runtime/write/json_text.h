#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace trivium::rt {

/// `escaped` is a part of a canonical text, whose escapes are all JSON's too.
inline void appendJsonString(std::string& out, std::string_view escaped) {
  out += '"';
  size_t copied = 0;
  for (size_t at = 0; at < escaped.size(); ++at) {
    if (static_cast<unsigned char>(escaped[at]) >= ' ') continue;
    out += escaped.substr(copied, at - copied);
    out += fmt::format("\\u{:04X}", static_cast<int>(escaped[at]));
    copied = at + 1;
  }
  out += escaped.substr(copied);
  out += '"';
}

}  // namespace trivium::rt

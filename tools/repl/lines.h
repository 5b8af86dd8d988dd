#pragma once

// The ends of the line that a place in a text lies on.

#include <algorithm>
#include <string_view>

namespace trivium::cli {

inline size_t lineStart(std::string_view text, size_t at) {
  return at == 0 ? 0 : text.rfind('\n', at - 1) + 1;
}

inline size_t lineEnd(std::string_view text, size_t at) {
  return std::min(text.find_first_of("\r\n", at), text.size());
}

}  // namespace trivium::cli

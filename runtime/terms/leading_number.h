#pragma once

// Numbers as C reads them: after any spaces, and as far as they go.

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace trivium::rt {

// Each takes what it reads off `text`. It gives nothing if there is no number, or it does not fit.

/// With `takesPrefixes`, `0x` and `0b` name a base.
inline std::optional<int64_t> takeInteger(std::string_view& text, bool takesPrefixes) {
  std::string_view rest = text.substr(std::min(text.find_first_not_of(" \t\n\v\f\r"), text.size()));
  const bool isNegative = rest.starts_with('-');
  if (isNegative || rest.starts_with('+')) rest.remove_prefix(1);
  int base = 10;
  if (takesPrefixes && rest.size() > 2 && (rest.starts_with("0x") || rest.starts_with("0b"))) {
    base = rest[1] == 'x' ? 16 : 2;
    rest.remove_prefix(2);
  }
  uint64_t size = 0;
  const auto [end, error] = std::from_chars(rest.begin(), rest.end(), size, base);
  if (error != std::errc() || size > INT64_MAX) return std::nullopt;
  text = {end, rest.end()};
  return isNegative ? -static_cast<int64_t>(size) : static_cast<int64_t>(size);
}

inline std::optional<float> takeFloat(std::string_view& text) {
  // A field of a long record must not copy all that follows it.
  const std::string terminated(text.substr(0, text.find(',')));
  char* end = nullptr;
  errno = 0;
  const float number = std::strtof(terminated.c_str(), &end);
  if (end == terminated.c_str() || errno == ERANGE) return std::nullopt;
  text.remove_prefix(end - terminated.c_str());
  return number;
}

}  // namespace trivium::rt

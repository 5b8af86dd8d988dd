#pragma once

// Undoes the Content-Encoding of an answer. libcurl could, but takes a compressed stream that ends
// early for a whole one.

#include <cstdint>
#include <string>
#include <string_view>

namespace trivium::rt {

/// For Accept-Encoding. Some servers send deflate or br all the same, and those are read too.
inline constexpr std::string_view kOfferedCodings = "gzip, zstd";

/// `codings` is the header's value. Stops early once it has more than `mostBytes`. Throws Error if
/// the body is damaged or cut short.
std::string decodeContent(std::string body, std::string_view codings, uint64_t mostBytes);

}  // namespace trivium::rt

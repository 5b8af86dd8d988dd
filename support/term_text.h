#pragma once

// What TermView does, inline, for loops over many terms.

#include <cstring>
#include <string_view>

#include "support/byte_search.h"

namespace trivium {

/// So that what walks a triple term may recurse.
inline constexpr size_t kDeepestTripleTerm = 64;

/// Not for a triple term.
inline std::string_view escapedContentOf(std::string_view text) {
  const char* start = text.data();
  if (*start == '_') return {start + 2, text.size() - 2};
  const char* end = start + text.size() - 1;
  // A datatype is long, and a language tag is not.
  if (*start == '"' && *end == '>')
    end = static_cast<const char*>(memrchr(start, '"', text.size()));
  while (*start == '"' && *end != '"') --end;
  return {start + 1, end};
}

inline bool hasEscape(std::string_view escaped) {
  return hasByte(escaped, [](ByteVector bytes) { return bytes == '\\'; });
}

/// These pick the bytes that are escaped.
inline constexpr auto kEscapedInLiteral = [](ByteVector b) {
  return (b == '\t') | (b == '\n') | (b == '\r') | (b == '"') | (b == '\\');
};
inline constexpr auto kEscapedInIri = [](ByteVector b) {
  return (b <= ' ') | (b == '<') | (b == '>') | (b == '"') | (b == '\\') | (b == '^') | (b == '`') |
         ((b >= '{') & (b <= '}'));
};

/// As memcpy, without a call for the short texts that most are. Returns the end of the copy.
inline char* copyText(std::string_view text, char* out) {
  const auto copyEnds = [&]<size_t Bytes>() {
    std::memcpy(out, text.data(), Bytes);
    std::memcpy(out + text.size() - Bytes, text.data() + text.size() - Bytes, Bytes);
  };
  if (text.size() > 64) {
    std::memcpy(out, text.data(), text.size());
  } else if (text.size() > 32) {
    copyEnds.operator()<32>();
  } else if (text.size() >= 16) {
    copyEnds.operator()<16>();
  } else if (text.size() >= 8) {
    copyEnds.operator()<8>();
  } else if (text.size() >= 4) {
    copyEnds.operator()<4>();
  } else if (text.size() >= 2) {
    copyEnds.operator()<2>();
  } else if (!text.empty()) {
    *out = text.front();
  }
  return out + text.size();
}

/// The first eight bytes, and zeros if it is shorter, as a number that is ordered as texts are.
inline uint64_t startOfText(std::string_view text) {
  if (text.size() >= sizeof(uint64_t)) return __builtin_bswap64(bytesAt<uint64_t>(&text.front()));
  uint64_t start = 0;
  for (size_t at = 0; at < text.size(); ++at)
    start |= uint64_t{bytesAt<uint8_t>(&text[at])} << (56 - 8 * at);
  return start;
}

}  // namespace trivium

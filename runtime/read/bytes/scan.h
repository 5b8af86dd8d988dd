#pragma once

// Searches in a TextWindow, sixteen bytes at a time. They rely on the line end and the padding that
// follow its text, and so test no bound.

#include "support/term_text.h"

namespace trivium::rt {

/// The first byte from `at` on for which `test` holds. There must be one.
template <class Test>
const char* findByte(const char* at, const Test& test) {
  for (;; at += sizeof(ByteVector)) {
    const size_t hit = firstOf(test(bytesAt(at)));
    if (hit < sizeof(ByteVector)) return at + hit;
  }
}

/// The first byte that cannot stand for itself in an IRI.
inline const char* skipIriCharacters(const char* at) { return findByte(at, kEscapedInIri); }

/// The first `quote`, backslash or control character.
inline const char* skipStringCharacters(const char* at, unsigned char quote) {
  return findByte(at, [quote](ByteVector b) { return (b == quote) | (b == '\\') | (b < ' '); });
}

inline const char* findLineEnd(const char* at) {
  return findByte(at, [](ByteVector b) { return (b == '\n') | (b == '\r'); });
}

constexpr bool isLineEnd(char c) { return c == '\n' || c == '\r'; }
constexpr bool isAsciiDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool isAsciiLetter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
/// Those characters of labels and local names that are ASCII and may stand last.
constexpr bool isAsciiNameCharacter(char c) {
  return isAsciiLetter(c) || isAsciiDigit(c) || c == '_' || c == '-';
}

/// The end of what may be meant as a language tag.
inline const char* skipTagCharacters(const char* at) {
  while (isAsciiNameCharacter(*at) && *at != '_') ++at;
  return at;
}

}  // namespace trivium::rt

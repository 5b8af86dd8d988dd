#pragma once

// Searches in text, sixteen bytes at a time.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace trivium {

using ByteVector = unsigned char __attribute__((vector_size(16)));

template <class Bytes = ByteVector>
Bytes bytesAt(const char* at) {
  Bytes bytes;
  std::memcpy(&bytes, at, sizeof bytes);
  return bytes;
}

/// The first place where a comparison of vectors holds, or else their length.
template <class Hits>
size_t firstOf(Hits hits) {
  static_assert(std::endian::native == std::endian::little);
  const auto [low, high] = std::bit_cast<std::array<uint64_t, 2>>(hits);
  if ((low | high) == 0) return sizeof hits;
  return low != 0 ? std::countr_zero(low) / 8 : 8 + std::countr_zero(high) / 8;
}

/// The first byte for which `test` holds, or else the length. It is given vectors, which may
/// overlap or end in zeros.
template <class Test>
[[gnu::always_inline]] inline size_t findFirst(std::string_view text, const Test& test) {
  constexpr size_t kStep = sizeof(ByteVector);
  const size_t size = text.size();
  if (size >= kStep) {
    for (size_t at = 0; at + kStep < size; at += kStep) {
      const size_t hit = firstOf(test(bytesAt(text.data() + at)));
      if (hit < kStep) return at + hit;
    }
    return size - kStep + firstOf(test(bytesAt(text.data() + size - kStep)));
  }
  if (size >= kStep / 2) {
    const std::array ends = {bytesAt<uint64_t>(&text.front()),
                             bytesAt<uint64_t>(text.data() + size - kStep / 2)};
    const size_t hit = firstOf(test(std::bit_cast<ByteVector>(ends)));
    return hit < kStep / 2 ? hit : size - (kStep - hit);
  }
  uint64_t bytes = 0;
  if (size >= 4) {
    bytes = bytesAt<uint32_t>(&text.front()) | uint64_t{bytesAt<uint32_t>(text.data() + size - 4)}
                                                   << 8 * (size - 4);
  } else {
    for (size_t at = 0; at < size; ++at)
      bytes |= uint64_t{bytesAt<uint8_t>(text.data() + at)} << 8 * at;
  }
  return std::min(size, firstOf(test(std::bit_cast<ByteVector>(std::array{bytes, uint64_t{0}}))));
}

template <class Test>
[[gnu::always_inline]] inline bool hasByte(std::string_view text, const Test& test) {
  return findFirst(text, test) < text.size();
}

inline size_t asciiPrefixOf(std::string_view text) {
  return findFirst(text, [](ByteVector bytes) { return bytes >= 0x80; });
}

/// As string_view::find, but it compares only where the first and the last byte agree.
inline size_t findText(std::string_view text, std::string_view part, size_t from = 0) {
  if (part.size() < 2) return text.find(part, from);
  const size_t last = part.size() - 1;
  while (from + last + sizeof(ByteVector) <= text.size()) {
    const size_t hit =
        firstOf((bytesAt(text.data() + from) == static_cast<unsigned char>(part.front())) &
                (bytesAt(text.data() + from + last) == static_cast<unsigned char>(part.back())));
    from += hit;
    if (hit == sizeof(ByteVector)) continue;
    if (text.substr(from, part.size()) == part) return from;
    ++from;
  }
  return text.find(part, from);
}

}  // namespace trivium

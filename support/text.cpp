#include "support/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <numeric>

#include "support/byte_search.h"

namespace trivium {
namespace {

/// The length of the character at `at`, or a negative number if it is malformed.
utf8proc_ssize_t decode(std::string_view text, size_t at, utf8proc_int32_t& code) {
  return utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data() + at),
                          static_cast<utf8proc_ssize_t>(text.size() - at), &code);
}

bool steersTerminal(char32_t code) {
  const bool reordersText =
      (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || reordersText;
}

/// Counts insertions, deletions, replacements and swaps of neighbours.
size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1), previous(b.size() + 1), current(b.size() + 1);
  std::iota(current.begin(), current.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(current);
    current[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      current[j] = std::min(
          {previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        current[j] = std::min(current[j], older[j - 2] + 1);
      }
    }
  }
  return current.back();
}

}  // namespace

std::string asciiLower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return result;
}

std::string asciiUpper(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'a' && c <= 'z') c -= 'a' - 'A';
  }
  return result;
}

std::string endingOf(std::string_view path) {
  return asciiLower(std::filesystem::path(path).extension().string().erase(0, 1));
}

void appendUtf8(std::string& out, char32_t code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  out.append(bytes.begin(), bytes.begin() + length);
}

char32_t nextCodePoint(std::string_view text, size_t& at) {
  utf8proc_int32_t code = 0;
  const auto length = decode(text, at, code);
  at += length > 0 ? length : 1;
  return length > 0 ? static_cast<char32_t>(code) : kReplacementCharacter;
}

size_t countCodePoints(std::string_view text) {
  const size_t ascii = asciiPrefixOf(text);
  return ascii +
         std::ranges::count_if(text.substr(ascii), [](char c) { return (c & 0xC0) != 0x80; });
}

std::optional<size_t> findMalformedUtf8(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    utf8proc_int32_t code = 0;
    const auto length = (text[at] & 0x80) == 0 ? 1 : decode(text, at, code);
    if (length <= 0) return at;
    at += length;
  }
  return std::nullopt;
}

size_t displayWidth(std::string_view text) {
  size_t width = 0;
  for (size_t at = 0; at < text.size();) {
    width += utf8proc_charwidth(static_cast<utf8proc_int32_t>(nextCodePoint(text, at)));
  }
  return width;
}

std::string printable(std::string_view text) {
  std::string result;
  for (size_t at = 0; at < text.size();) {
    const char32_t code = nextCodePoint(text, at);
    if (code == '\t') {
      result += ' ';
    } else {
      appendUtf8(result, steersTerminal(code) ? kReplacementCharacter : code);
    }
  }
  return result;
}

std::optional<std::string> nearMiss(std::string_view word,
                                    const std::vector<std::string>& candidates) {
  const std::string lower = asciiLower(word);
  std::optional<std::string> best;
  size_t bound = std::min<size_t>((word.size() + 1) / 3, 3) + 1;
  for (const std::string& candidate : candidates) {
    if (candidate == word || candidate.size() + bound <= word.size()) continue;
    const size_t distance = editDistance(lower, asciiLower(candidate));
    if (distance < bound) {
      bound = distance;
      best = candidate;
    }
  }
  return best;
}

}  // namespace trivium

#include "runtime/values/letter_case.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <span>

#include "support/text.h"

namespace trivium::rt {
namespace {

bool isAscii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; });
}

bool hasCase(char32_t code) {
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LL ||
         category == UTF8PROC_CATEGORY_LT;
}

/// Accents, apostrophes and the like, which do not end a word.
bool isCaseIgnorable(char32_t code) {
  switch (utf8proc_category(static_cast<utf8proc_int32_t>(code))) {
    case UTF8PROC_CATEGORY_MN:
    case UTF8PROC_CATEGORY_ME:
    case UTF8PROC_CATEGORY_CF:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_SK: return true;
    default:
      return std::u32string_view(U"'.:\u00B7\u0387‘’").find(code) != std::u32string_view::npos;
  }
}

bool continuesWord(std::string_view rest) {
  for (size_t at = 0; at < rest.size();) {
    const char32_t code = nextCodePoint(rest, at);
    if (!isCaseIgnorable(code)) return hasCase(code);
  }
  return false;
}

}  // namespace

std::string upperCase(std::string_view text) {
  if (isAscii(text)) return asciiUpper(text);
  std::string result;
  for (size_t at = 0; at < text.size();) {
    const auto code = static_cast<utf8proc_int32_t>(nextCodePoint(text, at));
    // Any letter but a capital that folds to several, as ß and ligatures do, has several capitals.
    std::array<utf8proc_int32_t, 4> letters{};
    auto count =
        utf8proc_decompose_char(code, letters.data(), letters.size(), UTF8PROC_CASEFOLD, nullptr);
    if (count < 2 || utf8proc_category(code) == UTF8PROC_CATEGORY_LU) {
      letters = {code};
      count = 1;
    }
    for (const utf8proc_int32_t letter : std::span(letters).first(count)) {
      appendUtf8(result, utf8proc_toupper(letter));
    }
  }
  return result;
}

std::string lowerCase(std::string_view text) {
  if (isAscii(text)) return asciiLower(text);
  std::string result;
  bool isInWord = false;
  for (size_t at = 0; at < text.size();) {
    const char32_t code = nextCodePoint(text, at);
    const bool isFinalSigma = code == U'Σ' && isInWord && !continuesWord(text.substr(at));
    appendUtf8(result, isFinalSigma ? U'ς' : utf8proc_tolower(static_cast<utf8proc_int32_t>(code)));
    if (code == U'İ') appendUtf8(result, U'\u0307');  // The one letter whose small form is two.
    if (!isCaseIgnorable(code)) isInWord = hasCase(code);
  }
  return result;
}

}  // namespace trivium::rt

#include "runtime/values/letter_case.h"

#include <utf8proc.h>

#include <array>
#include <span>

#include "support/byte_search.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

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

bool isWithinWord(std::string_view before) {
  while (!before.empty()) {
    size_t start = before.size() - 1;
    while (start > 0 && (before[start] & 0xC0) == 0x80) --start;
    size_t at = start;
    const char32_t code = nextCodePoint(before, at);
    if (!isCaseIgnorable(code)) return hasCase(code);
    before = before.substr(0, start);
  }
  return false;
}

void changeAsciiCase(std::string_view text, unsigned char firstLetter, char* out) {
  const auto change = [&]<class Bytes>(size_t at) {
    const auto bytes = bytesAt<Bytes>(&text[at]);
    const Bytes changed = bytes ^ (std::bit_cast<Bytes>(bytes - firstLetter < 26) & 0x20);
    std::memcpy(out + at, &changed, sizeof changed);
  };
  const auto changeAll = [&]<class Bytes>() {
    for (size_t at = 0; at + sizeof(Bytes) < text.size(); at += sizeof(Bytes))
      change.template operator()<Bytes>(at);
    change.template operator()<Bytes>(text.size() - sizeof(Bytes));
  };
  using FourBytes = unsigned char __attribute__((vector_size(4)));
  if (text.size() >= sizeof(ByteVector)) return changeAll.operator()<ByteVector>();
  if (text.size() >= sizeof(FourBytes)) return changeAll.operator()<FourBytes>();
  for (const char c : text)
    *out++ = static_cast<char>(static_cast<unsigned char>(c - firstLetter) < 26 ? c ^ 0x20 : c);
}

/// Changes the case of the 26 letters from `firstLetter` on, and leaves all that is not ASCII to
/// `appendOther`, which gets a character with its bounds.
template <class AppendOther>
void appendWithCase(std::string& out, std::string_view text, unsigned char firstLetter,
                    const AppendOther& appendOther) {
  for (size_t at = 0; at < text.size();) {
    const size_t count = asciiPrefixOf(text.substr(at));
    const size_t first = out.size();
    out.resize(first + count);
    changeAsciiCase(text.substr(at, count), firstLetter, &out[first]);
    for (at += count; at < text.size() && (text[at] & 0x80) != 0;) {
      const size_t start = at;
      const char32_t code = nextCodePoint(text, at);
      appendOther(code, start, at);
    }
  }
}

}  // namespace

void appendUpperCase(std::string& out, std::string_view text) {
  appendWithCase(out, text, 'a', [&](char32_t character, size_t /*start*/, size_t /*end*/) {
    const auto code = static_cast<utf8proc_int32_t>(character);
    // Any letter but a capital that folds to several, as ß and ligatures do, has several capitals.
    std::array<utf8proc_int32_t, 4> letters{};
    auto count =
        utf8proc_decompose_char(code, letters.data(), letters.size(), UTF8PROC_CASEFOLD, nullptr);
    if (count < 2 || utf8proc_category(code) == UTF8PROC_CATEGORY_LU) {
      letters = {code};
      count = 1;
    }
    for (const utf8proc_int32_t letter : std::span(letters).first(count))
      appendUtf8(out, utf8proc_toupper(letter));
  });
}

void appendLowerCase(std::string& out, std::string_view text) {
  appendWithCase(out, text, 'A', [&](char32_t code, size_t start, size_t end) {
    const bool isFinalSigma =
        code == U'Σ' && isWithinWord(text.substr(0, start)) && !continuesWord(text.substr(end));
    appendUtf8(out, isFinalSigma ? U'ς' : utf8proc_tolower(static_cast<utf8proc_int32_t>(code)));
    if (code == U'İ') appendUtf8(out, U'\u0307');  // The one letter whose small form is two.
  });
}

}  // namespace trivium::rt

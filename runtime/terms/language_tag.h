#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace trivium::rt {

/// Whether `tag` may follow the `@` of a literal: letters, then groups of letters and digits, each
/// after a hyphen.
constexpr bool isLanguageTag(std::string_view tag) {
  bool inFirstGroup = true;
  char previous = '-';
  for (const char c : tag) {
    const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    const bool digit = c >= '0' && c <= '9';
    if (c == '-' ? previous == '-' : !letter && (inFirstGroup || !digit)) return false;
    inFirstGroup = inFirstGroup && c != '-';
    previous = c;
  }
  return previous != '-';
}

/// The same, with `--ltr` or `--rtl` after it or not.
constexpr bool isLanguageSuffix(std::string_view suffix) {
  constexpr size_t kDirectionLength = 5;
  if (suffix.ends_with("--ltr") || suffix.ends_with("--rtl"))
    suffix.remove_suffix(kDirectionLength);
  return isLanguageTag(suffix);
}

/// Whether no group is longer than BCP 47 allows.
constexpr bool hasShortSubtags(std::string_view tag) {
  constexpr size_t kLongestSubtag = 8;
  size_t length = 0;
  return std::ranges::all_of(
      tag, [&](char c) { return (length = c == '-' ? 0 : length + 1) <= kLongestSubtag; });
}

/// The codes of ISO 639-1, and then some longer tags. Stores hold their numbers, so a new one goes
/// at the end of the second list.
inline constexpr std::string_view kTwoLetterTags =
    "aa ab ae af ak am an ar as av ay az ba be bg bh bi bm bn bo br bs ca ce ch co cr cs cu cv "
    "cy da de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr "
    "ht hu hy hz ia id ie ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw "
    "ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv "
    "ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr "
    "ss st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi "
    "yo za zh zu ";

inline constexpr auto kLongerTags = std::to_array<std::string_view>(
    {"en-us", "en-gb",   "en-ca",   "en-au", "de-de", "de-at", "de-ch", "fr-fr",
     "fr-ca", "es-es",   "nl-nl",   "nl-be", "pt-pt", "pt-br", "zh-cn", "zh-tw",
     "zh-hk", "zh-hans", "zh-hant", "arz",   "ast",   "ceb",   "mul",   "und"});

/// Empty if no language has the number.
constexpr std::string_view languageNumbered(uint8_t number) {
  constexpr size_t kTwoLetters = kTwoLetterTags.size() / 3;
  if (number == 0 || number > kTwoLetters + kLongerTags.size()) return {};
  return number <= kTwoLetters ? kTwoLetterTags.substr((number - size_t{1}) * 3, 2)
                               : kLongerTags[number - kTwoLetters - 1];
}

/// From 1, for a tag in lower case. Zero if it has none.
inline uint8_t numberOfLanguage(std::string_view tag) {
  constexpr size_t kStride = 3;
  constexpr auto kPlaceOf = [](std::string_view code) { return code[0] % 32 * 32 + code[1] % 32; };
  static constexpr auto kNumbers = [&] {
    std::array<uint8_t, size_t{32} * 32> numbers{};
    for (size_t at = 0; at < kTwoLetterTags.size(); at += kStride)
      numbers[kPlaceOf(kTwoLetterTags.substr(at))] = at / kStride + 1;
    return numbers;
  }();
  if (tag.size() < 2) return 0;
  if (tag.size() == 2) return tag[0] >= 'a' && tag[1] >= 'a' ? kNumbers[kPlaceOf(tag)] : 0;
  const size_t place = std::ranges::find(kLongerTags, tag) - kLongerTags.begin();
  return place < kLongerTags.size() ? kTwoLetterTags.size() / kStride + 1 + place : 0;
}

}  // namespace trivium::rt

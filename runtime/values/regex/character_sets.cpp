#include "runtime/values/regex/character_sets.h"

#include <fmt/core.h>

#include <span>
#include <vector>

#include "runtime/terms/xml_name.h"

namespace trivium::rt {
namespace {

constexpr CodeRange kSpaces[] = {{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}};

struct UnicodeBlock {
  std::string_view name;
  CodeRange range;
};

constexpr UnicodeBlock kBlocks[] = {
    {"BasicLatin", {0x0000, 0x007F}},
    {"Latin-1Supplement", {0x0080, 0x00FF}},
    {"LatinExtended-A", {0x0100, 0x017F}},
    {"LatinExtended-B", {0x0180, 0x024F}},
    {"IPAExtensions", {0x0250, 0x02AF}},
    {"SpacingModifierLetters", {0x02B0, 0x02FF}},
    {"CombiningDiacriticalMarks", {0x0300, 0x036F}},
    {"Greek", {0x0370, 0x03FF}},
    {"GreekandCoptic", {0x0370, 0x03FF}},
    {"Cyrillic", {0x0400, 0x04FF}},
    {"CyrillicSupplement", {0x0500, 0x052F}},
    {"Armenian", {0x0530, 0x058F}},
    {"Hebrew", {0x0590, 0x05FF}},
    {"Arabic", {0x0600, 0x06FF}},
    {"Syriac", {0x0700, 0x074F}},
    {"Thaana", {0x0780, 0x07BF}},
    {"Devanagari", {0x0900, 0x097F}},
    {"Bengali", {0x0980, 0x09FF}},
    {"Gurmukhi", {0x0A00, 0x0A7F}},
    {"Gujarati", {0x0A80, 0x0AFF}},
    {"Oriya", {0x0B00, 0x0B7F}},
    {"Tamil", {0x0B80, 0x0BFF}},
    {"Telugu", {0x0C00, 0x0C7F}},
    {"Kannada", {0x0C80, 0x0CFF}},
    {"Malayalam", {0x0D00, 0x0D7F}},
    {"Sinhala", {0x0D80, 0x0DFF}},
    {"Thai", {0x0E00, 0x0E7F}},
    {"Lao", {0x0E80, 0x0EFF}},
    {"Tibetan", {0x0F00, 0x0FFF}},
    {"Myanmar", {0x1000, 0x109F}},
    {"Georgian", {0x10A0, 0x10FF}},
    {"HangulJamo", {0x1100, 0x11FF}},
    {"Ethiopic", {0x1200, 0x137F}},
    {"Cherokee", {0x13A0, 0x13FF}},
    {"UnifiedCanadianAboriginalSyllabics", {0x1400, 0x167F}},
    {"Ogham", {0x1680, 0x169F}},
    {"Runic", {0x16A0, 0x16FF}},
    {"Khmer", {0x1780, 0x17FF}},
    {"Mongolian", {0x1800, 0x18AF}},
    {"LatinExtendedAdditional", {0x1E00, 0x1EFF}},
    {"GreekExtended", {0x1F00, 0x1FFF}},
    {"GeneralPunctuation", {0x2000, 0x206F}},
    {"SuperscriptsandSubscripts", {0x2070, 0x209F}},
    {"CurrencySymbols", {0x20A0, 0x20CF}},
    {"CombiningMarksforSymbols", {0x20D0, 0x20FF}},
    {"LetterlikeSymbols", {0x2100, 0x214F}},
    {"NumberForms", {0x2150, 0x218F}},
    {"Arrows", {0x2190, 0x21FF}},
    {"MathematicalOperators", {0x2200, 0x22FF}},
    {"MiscellaneousTechnical", {0x2300, 0x23FF}},
    {"ControlPictures", {0x2400, 0x243F}},
    {"OpticalCharacterRecognition", {0x2440, 0x245F}},
    {"EnclosedAlphanumerics", {0x2460, 0x24FF}},
    {"BoxDrawing", {0x2500, 0x257F}},
    {"BlockElements", {0x2580, 0x259F}},
    {"GeometricShapes", {0x25A0, 0x25FF}},
    {"MiscellaneousSymbols", {0x2600, 0x26FF}},
    {"Dingbats", {0x2700, 0x27BF}},
    {"BraillePatterns", {0x2800, 0x28FF}},
    {"CJKRadicalsSupplement", {0x2E80, 0x2EFF}},
    {"KangxiRadicals", {0x2F00, 0x2FDF}},
    {"IdeographicDescriptionCharacters", {0x2FF0, 0x2FFF}},
    {"CJKSymbolsandPunctuation", {0x3000, 0x303F}},
    {"Hiragana", {0x3040, 0x309F}},
    {"Katakana", {0x30A0, 0x30FF}},
    {"Bopomofo", {0x3100, 0x312F}},
    {"HangulCompatibilityJamo", {0x3130, 0x318F}},
    {"Kanbun", {0x3190, 0x319F}},
    {"BopomofoExtended", {0x31A0, 0x31BF}},
    {"EnclosedCJKLettersandMonths", {0x3200, 0x32FF}},
    {"CJKCompatibility", {0x3300, 0x33FF}},
    {"CJKUnifiedIdeographsExtensionA", {0x3400, 0x4DBF}},
    {"CJKUnifiedIdeographs", {0x4E00, 0x9FFF}},
    {"YiSyllables", {0xA000, 0xA48F}},
    {"YiRadicals", {0xA490, 0xA4CF}},
    {"HangulSyllables", {0xAC00, 0xD7AF}},
    {"PrivateUse", {0xE000, 0xF8FF}},
    {"CJKCompatibilityIdeographs", {0xF900, 0xFAFF}},
    {"AlphabeticPresentationForms", {0xFB00, 0xFB4F}},
    {"ArabicPresentationForms-A", {0xFB50, 0xFDFF}},
    {"CombiningHalfMarks", {0xFE20, 0xFE2F}},
    {"CJKCompatibilityForms", {0xFE30, 0xFE4F}},
    {"SmallFormVariants", {0xFE50, 0xFE6F}},
    {"ArabicPresentationForms-B", {0xFE70, 0xFEFF}},
    {"HalfwidthandFullwidthForms", {0xFF00, 0xFFEF}},
    {"Specials", {0xFFF0, 0xFFFF}},
    {"Emoticons", {0x1F600, 0x1F64F}},
};

void appendRange(std::string& out, uint32_t first, uint32_t last) {
  // PCRE2 refuses a surrogate as the end of a range. No text holds one.
  if (first == 0xD800) first = 0xE000;
  if (last == 0xDFFF) last = 0xD7FF;
  if (first <= last) out += fmt::format("\\x{{{:X}}}-\\x{{{:X}}}", first, last);
}

/// `ranges` must ascend.
std::string spell(std::span<const CodeRange> ranges, bool complement) {
  std::string out;
  uint32_t next = 0;
  for (const auto [first, last] : ranges) {
    if (!complement) appendRange(out, first, last);
    if (complement && first > next) appendRange(out, next, first - 1);
    next = last + 1;
  }
  if (complement) appendRange(out, next, 0x10FFFF);
  return out;
}

/// Java's POSIX classes, which hold ASCII only. Each two characters are the ends of a range.
/// `Alpha`, `Lower`, `Upper` and `Space` are Unicode's names too, and keep that wider meaning.
constexpr std::pair<std::string_view, std::string_view> kAsciiClasses[] = {
    {"Digit", "09"},       {"Alnum", "09AZaz"},      {"XDigit", "09AFaf"},
    {"Punct", "!/:@[`{~"}, {"Graph", "!~"},          {"Print", " ~"},
    {"Blank", "\t\t  "},   {"ASCII", {"\0\x7F", 2}}, {"Cntrl", {"\0\x1F\x7F\x7F", 4}}};

/// What follows `Is` or `java` in Java, where PCRE2 has another name for it.
constexpr std::pair<std::string_view, std::string_view> kJavaProperties[] = {
    {"letter", "L"},   {"digit", "Nd"},         {"punctuation", "P"}, {"punct", "P"},
    {"control", "Cc"}, {"isocontrol", "Cc"},    {"titlecase", "Lt"},  {"spacechar", "Z"},
    {"alnum", "Xan"},  {"letterordigit", "Xan"}};

/// Unicode compares names without their case, spaces, hyphens and underscores.
std::string looseName(std::string_view name) {
  std::string loose = asciiLower(name);
  std::erase_if(loose, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return loose;
}

std::optional<std::string> blockSet(std::string_view name, bool complement) {
  const std::string loose = looseName(name);
  for (const UnicodeBlock& block : kBlocks) {
    if (looseName(block.name) == loose) return spell({&block.range, 1}, complement);
  }
  return std::nullopt;
}

std::optional<std::string> asciiSet(std::string_view name, bool complement) {
  for (const auto& [known, ends] : kAsciiClasses) {
    if (known != name) continue;
    std::vector<CodeRange> ranges;
    for (size_t at = 0; at < ends.size(); at += 2)
      ranges.push_back({static_cast<char32_t>(ends[at]), static_cast<char32_t>(ends[at + 1])});
    return spell(ranges, complement);
  }
  return std::nullopt;
}

/// A category, a script or a binary property. PCRE2 refuses those that it does not know.
std::string unicodeSet(std::string_view name, bool complement) {
  const std::string loose = looseName(name);
  for (const auto& [inJava, inPcre2] : kJavaProperties) {
    if (inJava == loose) name = inPcre2;
  }
  return fmt::format("\\{}{{{}}}", complement ? 'P' : 'p', name);
}

}  // namespace

std::optional<std::string> escapedSet(char letter) {
  switch (letter) {
    case 's':
    case 'S': return spell(kSpaces, letter == 'S');
    case 'i':
    case 'I': return spell(kXmlNameStart, letter == 'I');
    case 'c':
    case 'C': return spell(kXmlNameRest, letter == 'C');
    case 'd': return R"(\p{Nd})";
    case 'D': return R"(\P{Nd})";
    case 'w': return R"(\p{L}\p{M}\p{N}\p{S})";
    case 'W': return R"(\p{P}\p{Z}\p{C})";
    default: return std::nullopt;
  }
}

std::optional<std::string> propertySet(std::string_view name, bool complement) {
  const auto takes = [&](std::string_view start) {
    if (!name.starts_with(start)) return false;
    name.remove_prefix(start.size());
    return true;
  };
  if (auto set = asciiSet(name, complement)) return set;
  if (takes("block=") || takes("blk=")) return blockSet(name, complement);
  // Some scripts start like Java's blocks, as `Inherited` does, or like its methods.
  if (name.starts_with("In"))
    return blockSet(name.substr(2), complement).value_or(unicodeSet(name, complement));
  if (name == "java" || name == "javanese") return unicodeSet(name, complement);
  // Where a name is both, XPath's block comes before Java's script.
  if (takes("Is")) return blockSet(name, complement).value_or(unicodeSet(name, complement));
  for (const std::string_view start : {"java", "gc=", "general_category="}) takes(start);
  return unicodeSet(name, complement);
}

}  // namespace trivium::rt

#pragma once

// The characters of names in XML 1.0, from which Turtle and XPath's patterns take theirs.

#include <algorithm>
#include <span>
#include <string_view>

#include "support/text.h"

namespace trivium::rt {

struct CodeRange {
  char32_t first, last;
};

inline constexpr CodeRange kXmlNameStart[] = {
    {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
    {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
    {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
    {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};

inline constexpr CodeRange kXmlNameRest[] = {
    {'-', '.'},       {'0', ':'},       {'A', 'Z'},        {'_', '_'},       {'a', 'z'},
    {0xB7, 0xB7},     {0xC0, 0xD6},     {0xD8, 0xF6},      {0xF8, 0x37D},    {0x37F, 0x1FFF},
    {0x200C, 0x200D}, {0x203F, 0x2040}, {0x2070, 0x218F},  {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
    {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};

/// `ranges` must ascend.
inline bool contains(std::span<const CodeRange> ranges, char32_t code) {
  const auto found = std::ranges::find_if(ranges, [&](CodeRange r) { return code <= r.last; });
  return found != ranges.end() && code >= found->first;
}

/// Whether `text` is a name without a colon. Turtle's labels and local names may also start with a
/// digit.
inline bool isNcName(std::string_view text, bool digitMayStart = false) {
  for (size_t at = 0; at < text.size();) {
    const bool first = at == 0 && !(digitMayStart && text[0] >= '0' && text[0] <= '9');
    const char32_t code = nextCodePoint(text, at);
    if (code == ':' || !(first ? contains(kXmlNameStart, code) : contains(kXmlNameRest, code))) {
      return false;
    }
  }
  return !text.empty();
}

/// Whether RDF/XML takes this name of the RDF namespace for syntax, and not for a term.
inline bool isRdfXmlSyntax(std::string_view local) {
  static constexpr std::string_view kNames[] = {
      "RDF",      "ID",        "about",           "parseType", "resource", "nodeID",
      "datatype", "aboutEach", "aboutEachPrefix", "bagID",     "li",       "Description"};
  return std::ranges::count(kNames, local) > 0;
}

}  // namespace trivium::rt

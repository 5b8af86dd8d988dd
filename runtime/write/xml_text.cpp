#include "runtime/write/xml_text.h"

#include <fmt/core.h>

#include <array>

#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// What stands for a character in content and attributes alike. Empty if it stands for itself.
constexpr std::string_view referenceFor(char c) {
  switch (c) {
    case '&': return "&amp;";
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '"': return "&quot;";
    case '\t': return "&#9;";
    case '\n': return "&#10;";
    case '\r': return "&#13;";
    default: return {};
  }
}

/// The bytes that may start something other than a character that stands for itself.
constexpr auto kNeedsLook = [] {
  std::array<bool, 256> table{};
  for (size_t byte = 0; byte < table.size(); ++byte) {
    table[byte] = byte < ' ' || byte == 0xEF || !referenceFor(static_cast<char>(byte)).empty();
  }
  return table;
}();

}  // namespace

uint64_t appendXmlText(std::string& out, std::string_view text) {
  uint64_t replaced = 0;
  size_t copied = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (!kNeedsLook[static_cast<unsigned char>(text[at])]) continue;
    const std::string_view character = text.substr(at, text[at] == '\xEF' ? 3 : 1);
    if (character.size() > 1 && character != "\uFFFE" && character != "\uFFFF") continue;
    const std::string_view reference = referenceFor(text[at]);
    out.append(text.substr(copied, at - copied)).append(reference.empty() ? "\uFFFD" : reference);
    replaced += reference.empty() ? 1 : 0;
    copied = at + character.size();
  }
  out += text.substr(copied);
  return replaced;
}

std::string describeXmlLosses(uint64_t count, std::string_view betterFormat) {
  return fmt::format("replaced {} character{} that XML cannot hold; `--format {}` keeps all", count,
                     count == 1 ? "" : "s", betterFormat);
}

void appendXmlLanguage(std::string& out, TermView literal) {
  out += fmt::format(R"( xml:lang="{}")", literal.language());
  if (!literal.direction().empty())
    out += fmt::format(R"( xmlns:its="{}" its:version="2.0" its:dir="{}")", kItsNamespace,
                       literal.direction());
}

}  // namespace trivium::rt

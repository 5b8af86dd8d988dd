#include "trivium/source.h"

#include <algorithm>

#include "support/text.h"

namespace trivium {

size_t Location::column() const {
  return countCodePoints(std::string_view(lineText).substr(0, inLine.offset)) + 1;
}

Location Source::locate(Span span) const { return trivium::locate(name, text, span); }

Location locate(std::string_view file, std::string_view text, Span span, size_t firstLine) {
  const size_t offset = std::min(span.offset, text.size());
  size_t line = firstLine;
  size_t start = 0;
  for (size_t at = 0; at < offset; ++at) {
    const bool loneReturn = text[at] == '\r' && text.substr(at + 1, 1) != "\n";
    if (text[at] == '\n' || loneReturn) {
      ++line;
      start = at + 1;
    }
  }
  const size_t end = std::min(text.find_first_of("\r\n", start), text.size());
  const size_t from = std::min(offset, end);
  return {.file = std::string(file),
          .line = line,
          .lineText = std::string(text.substr(start, end - start)),
          .inLine = {from - start, std::min(span.length, end - from)}};
}

}  // namespace trivium

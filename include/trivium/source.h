#pragma once

#include <string>
#include <string_view>

namespace trivium {

/// A stretch of a source text, in bytes.
struct Span {
  size_t offset = 0;
  size_t length = 0;
};

/// A place to show to the user. It owns its line, so it outlives the text that it came from.
struct Location {
  std::string file;
  size_t line = 1;
  std::string lineText;
  Span inLine;

  /// Counted in characters, from 1.
  size_t column() const;
};

/// The text of a query or a file, and the name by which messages refer to it.
struct Source {
  std::string name;
  std::string text;

  Location locate(Span span) const;
};

/// Where `span` lies in `text`, whose first line has the number `firstLine`.
Location locate(std::string_view file, std::string_view text, Span span, size_t firstLine = 1);

}  // namespace trivium

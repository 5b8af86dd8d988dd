#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trivium::cli {

class Session;

struct Completions {
  /// Each candidate would replace the text from here to the cursor.
  size_t start = 0;
  std::vector<std::string> candidates;
};

Completions completionsAt(Session& session, std::string_view text, size_t cursor);

/// The candidates in columns, as many as there is room for, and the count of the others.
std::vector<std::string> listed(const std::vector<std::string>& candidates, size_t columns,
                                size_t rows);

}  // namespace trivium::cli

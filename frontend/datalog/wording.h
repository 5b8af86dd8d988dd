#pragma once

#include <fmt/core.h>

#include <string>

namespace trivium::frontend::datalog {

/// "1 field" or "2 fields".
inline std::string countOf(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace trivium::frontend::datalog

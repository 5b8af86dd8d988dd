#pragma once

// A golden file holds cases: an input, `----`, and its outcome, with `====` between cases.

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>

#include "tests/catch.h"

namespace trivium::test {

inline std::string contentOf(const std::filesystem::path& file) {
  std::ostringstream content;
  content << std::ifstream(file).rdbuf();
  return content.str();
}

/// TRIVIUM_UPDATE_GOLDEN=1 rewrites the outcomes. Returns the file as it should be.
inline std::string checkGolden(const std::filesystem::path& file,
                               const std::function<std::string(const std::string&)>& outcomeOf) {
  INFO(file);
  const std::string expected = contentOf(file);
  REQUIRE_FALSE(expected.empty());
  std::string actual;
  for (size_t start = 0; start < expected.size();) {
    const size_t end = std::min(expected.find("====\n", start), expected.size());
    const std::string input =
        expected.substr(start, std::min(end, expected.find("----\n", start)) - start);
    INFO(input);
    actual += (start == 0 ? "" : "====\n") + input + "----\n" + outcomeOf(input);
    start = end + 5;
  }
  if (std::getenv("TRIVIUM_UPDATE_GOLDEN")) std::ofstream(file) << actual;
  CHECK(actual == expected);
  return actual;
}

}  // namespace trivium::test

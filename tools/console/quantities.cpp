#include "tools/console/quantities.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::cli {
namespace {

constexpr double kLargest = 1e18;

/// The number is zero unless the word starts with a positive one.
std::pair<double, std::string> numberAndUnit(const std::string& word) {
  double number = 0;
  const char* unit = std::from_chars(word.data(), word.data() + word.size(), number).ptr;
  while (*unit == ' ') ++unit;
  return {number > 0 ? number : 0, asciiLower(unit)};
}

}  // namespace

unsigned parseCount(std::string_view flag, const std::string& word, unsigned least, unsigned most) {
  unsigned count = 0;
  const char* end = word.data() + word.size();
  const auto [stop, failure] = std::from_chars(word.data(), end, count);
  if (stop == end && failure == std::errc() && count >= least && count <= most) return count;
  throw Error({.message = fmt::format("`{}` cannot be `{}`", flag, word),
               .help = fmt::format("give a number from {} to {}", least, most)},
              Failure::Usage);
}

double parseSeconds(std::string_view flag, const std::string& word) {
  const auto [number, unit] = numberAndUnit(word);
  if (number > 0 && (unit.empty() || unit == "s")) return number;
  throw Error({.message = fmt::format("`{}` cannot be `{}`", flag, word),
               .help = "give a positive number of seconds"},
              Failure::Usage);
}

uint64_t parseBytes(std::string_view flag, const std::string& word) {
  const auto [number, unit] = numberAndUnit(word);
  double bytes = number;
  for (const std::string prefix : {"", "k", "m", "g", "t"}) {
    if (number > 0 && (unit == prefix || unit == prefix + "b" || unit == prefix + "ib"))
      return static_cast<uint64_t>(std::min(bytes, kLargest));
    bytes *= 1024;
  }
  throw Error({.message = fmt::format("`{}` cannot be `{}`", flag, word),
               .help = "give a size, as in `512M` or `4G`"},
              Failure::Usage);
}

}  // namespace trivium::cli

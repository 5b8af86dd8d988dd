#include "tools/console/usage.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::cli {
namespace {

bool standsForOneOf(const Flag& flag, const Words& placeholders) {
  return std::ranges::count(placeholders, flag.isOperand() ? flag.names.front() : flag.value) > 0;
}

}  // namespace

std::string Flag::placeholder() const {
  return value.empty() && !isOperand() ? fmt::format("{}", fmt::join(choices, "|")) : value;
}

bool Flag::namesFile() const {
  return standsForOneOf(*this, {"FILE", "EXE", "PROGRAM", "QUERY", "UPDATE"});
}

bool Flag::namesFolder() const { return standsForOneOf(*this, {"DIR", "STORE"}); }

bool Usage::has(std::string_view flag) const {
  return std::ranges::any_of(
      flags, [&](const Flag& each) { return std::ranges::count(each.names, flag) > 0; });
}

void refuse(std::string message, std::string help) {
  throw Error({.message = std::move(message), .help = std::move(help)}, Failure::Usage);
}

std::string adviceForData(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored)
             ? fmt::format("if `{0}` is a store, write `--store {0}`", path)
             : "put `-d` before each data file";
}

std::string helpFor(std::string_view word, const Words& known, std::string otherwise) {
  const std::optional<std::string> near = nearMiss(word, known);
  return near ? fmt::format("did you mean `{}`?", *near) : std::move(otherwise);
}

}  // namespace trivium::cli

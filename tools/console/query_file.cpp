#include "tools/console/query_file.h"

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <memory>

#include "tools/console/usage.h"
#include "trivium/error.h"
#include "trivium/query_file.h"

namespace trivium::cli {
namespace {

[[noreturn]] void failToRead(const std::string& path) {
  const int cause = errno;
  const bool looksLikeQuery = path.find_first_of("{ ") != std::string::npos;
  throw Error(
      {.message = fmt::format("cannot read the query file `{}`: {}", path, std::strerror(cause)),
       .help = cause == EISDIR  ? adviceForData(path)
               : looksLikeQuery ? "put `-e` before a query that is given as text"
                                : "check the path, or give the query as `-e TEXT`"});
}

[[noreturn]] void failToReadRules(const std::string& path) {
  throw Error(
      {.message = fmt::format("cannot read the rule file `{}`: {}", path, std::strerror(errno))});
}

Source readText(const std::string& path, void (*fail)(const std::string& path)) {
  const std::unique_ptr<FILE, int (*)(FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  FILE* file = path == "-" ? stdin : opened.get();
  if (!file) fail(path);
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), file))
    bytes.append(buffer.data(), count);
  if (std::ferror(file) != 0) fail(path);
  return decodeQueryFile(path == "-" ? "<stdin>" : path, bytes);
}

}  // namespace

Source readQueryFile(const std::string& path) { return readText(path, failToRead); }

Source readRuleFile(const std::string& path) {
  if (path == "-") refuse("`--rules` takes a file, not standard input");
  return readText(path, failToReadRules);
}

}  // namespace trivium::cli

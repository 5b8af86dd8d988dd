#include "tools/query_file.h"

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <memory>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::cli {
namespace {

[[noreturn]] void failToRead(const std::string& path) {
  const int cause = errno;
  const bool looksLikeQuery = path.find_first_of("{ ") != std::string::npos;
  throw Error(
      {.message = fmt::format("cannot read the query file `{}`: {}", path, std::strerror(cause)),
       .help = looksLikeQuery ? "put `-e` before a query that is given as text"
                              : "check the path, or give the query as `-e TEXT`"});
}

std::string fromUtf16(std::string_view bytes, bool isBigEndian, const std::string& name) {
  const auto unitAt = [&](size_t at) -> char32_t {
    const auto byte = [&](size_t which) { return static_cast<unsigned char>(bytes[at + which]); };
    return at + 1 < bytes.size() ? byte(isBigEndian ? 0 : 1) << 8 | byte(isBigEndian ? 1 : 0) : 0;
  };
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unitAt(at);
    if (code >> 10 == 0x36 && unitAt(at + 2) >> 10 == 0x37)
      code = 0x10000 + ((code & 0x3FF) << 10 | (unitAt(at += 2) & 0x3FF));
    if (code >> 11 == 0x1B || at + 1 == bytes.size()) {
      throw Error({.message = "the file is not valid UTF-16",
                   .location = locate(name, text, {text.size(), 0})});
    }
    appendUtf8(text, code);
  }
  return text;
}

std::string decoded(std::string bytes, const std::string& name) {
  const std::string_view view = bytes;
  if (view.starts_with("\xEF\xBB\xBF")) return bytes.substr(3);
  if (view.starts_with("\xFF\xFE") || view.starts_with("\xFE\xFF"))
    return fromUtf16(view.substr(2), view.front() == '\xFE', name);
  // Every query starts with an ASCII character, whose other byte is then zero.
  if (view.size() > 1 && (view[0] == 0) != (view[1] == 0))
    return fromUtf16(view, view[0] == 0, name);
  return bytes;
}

}  // namespace

Source readQueryFile(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  FILE* file = path == "-" ? stdin : opened.get();
  if (!file) failToRead(path);
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), file))
    bytes.append(buffer.data(), count);
  if (std::ferror(file) != 0) failToRead(path);
  const std::string name = path == "-" ? "<stdin>" : path;
  return {name, decoded(std::move(bytes), name)};
}

}  // namespace trivium::cli

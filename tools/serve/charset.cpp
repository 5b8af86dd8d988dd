#include "tools/serve/charset.h"

#include <fmt/core.h>
#include <iconv.h>

#include <cstdint>
#include <memory>
#include <optional>

#include "support/text.h"
#include "tools/serve/connection.h"

namespace trivium::serve {
namespace {

std::optional<std::string> converted(std::string text, const std::string& charset) {
  // A slash would start options for iconv, such as that of dropping what does not fit.
  if (charset.find('/') != std::string::npos) return std::nullopt;
  iconv_t opened = iconv_open("UTF-8", charset.c_str());
  if (reinterpret_cast<intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, decltype(&iconv_close)> owner(opened, iconv_close);
  constexpr size_t kLongestCharacter = 4;
  std::string result(kLongestCharacter * text.size(), '\0');
  char *in = text.data(), *out = result.data();
  size_t unread = text.size(), room = result.size();
  // The second call gives a last character that was held back for a combining one.
  if (iconv(opened, &in, &unread, &out, &room) == SIZE_MAX ||
      iconv(opened, nullptr, nullptr, &out, &room) == SIZE_MAX)
    return std::nullopt;
  result.resize(result.size() - room);
  return result;
}

}  // namespace

std::string asUtf8(std::string text, const std::string& charset) {
  if (charset.empty() || charset == "utf-8" || charset == "utf8" || charset == "us-ascii")
    return text;
  const std::string ascii = "ASK { ?a <b> \"\\~+\" }";
  if (converted(ascii, charset) != ascii) {
    throw Refusal{415, fmt::format("a request cannot be in the charset `{}`; send it in UTF-8",
                                   printable(charset))};
  }
  if (std::optional<std::string> result = converted(std::move(text), charset)) return *result;
  throw Refusal{400, fmt::format("the request is not in the charset `{}`, which it names",
                                 printable(charset))};
}

}  // namespace trivium::serve

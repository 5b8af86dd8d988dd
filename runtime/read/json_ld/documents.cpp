#include "runtime/read/json_ld/documents.h"

#include <fmt/core.h>

#include <filesystem>

#include "runtime/read/bytes/transcode.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::rt::json_ld {
namespace {

constexpr size_t kDeepestJson = 256, kMostContexts = 64;
constexpr uintmax_t kLargestContext = uintmax_t{16} << 20;

/// The parser needs no stack, but all that comes after it does.
void checkDepth(const TextWindow& window) {
  const std::string_view text = window.text();
  size_t depth = 0;
  bool isInString = false;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\0')
      throw window.mistake(text.substr(at, 1), "JSON cannot hold a null character", "");
    if (c == '"') isInString = !isInString;
    if (c == '\\') ++at;
    if (isInString) continue;
    if ((c == ']' || c == '}') && depth > 0) --depth;
    if ((c == '[' || c == '{') && ++depth > kDeepestJson) {
      throw window.mistake(
          text.substr(at, 1), fmt::format("brackets are nested more than {} deep", kDeepestJson),
          "this limit is fixed; give the inner nodes an `@id`, and list them side by side",
          Failure::Limit);
    }
  }
}

}  // namespace

void refuse(std::string_view code, std::string_view detail) {
  throw Error({.message = fmt::format("{}: {}", code, printable(detail))});
}

void refuseValue(std::string_view code, const Json& value) {
  constexpr size_t kShownBytes = 80;
  const std::string text = value.dump();
  refuse(code,
         fmt::format("`{}{}`", text.substr(0, kShownBytes), text.size() > kShownBytes ? "…" : ""));
}

void exceedLimit(std::string message) {
  throw Error({.message = std::move(message), .help = "this limit is fixed"}, Failure::Limit);
}

Json parse(TextWindow& window) {
  while (window.slide(0)) {
  }
  const std::string_view text = window.text();
  if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) return Json::array();
  checkDepth(window);
  const auto after = [](std::string_view message, std::string_view sign) {
    const size_t at = message.find(sign);
    return std::string(message.substr(at == std::string_view::npos ? 0 : at + sign.size()));
  };
  try {
    return Json::parse(text);
  } catch (const Json::parse_error& error) {
    const std::string cause = after(error.what(), " - ");
    throw window.mistake(
        text.substr(std::min(error.byte, text.size()) - 1, 1),
        "this is not JSON: " + printable(cause.substr(0, cause.find("; last read"))), "");
  } catch (const Json::exception& error) {
    refuse("this is not JSON", after(error.what(), "] "));
  }
}

std::unique_ptr<ByteStream> RemoteContexts::open(const std::string& url,
                                                 const std::string& origin) const {
  constexpr std::string_view kFileScheme = "file://";
  if (originOf(url) && file_.download) return std::make_unique<PeekableStream>(file_.download(url));
  if (!url.starts_with(kFileScheme) || !origin.starts_with(kFileScheme) || !file_.mayReadFiles)
    refuse("a context cannot be read from here", url);
  const std::string path =
      percentDecoded(url.substr(kFileScheme.size(), url.find('#') - kFileScheme.size()));
  std::error_code failure;
  const uintmax_t bytes = std::filesystem::file_size(path, failure);
  if (failure)
    refuse(fmt::format("cannot read the context `{}`", printable(path)), failure.message());
  if (bytes > kLargestContext)
    exceedLimit(fmt::format("the context `{}` is larger than {} MiB", path, kLargestContext >> 20));
  return openFile(path);
}

const Json& RemoteContexts::at(const std::string& url, const std::string& origin) {
  if (const auto known = contexts_.find(url); known != contexts_.end()) return known->second;
  if (contexts_.size() == kMostContexts)
    exceedLimit(fmt::format("the file names more than {} contexts", kMostContexts));
  const std::unique_ptr<ByteStream> text = transcode(open(url, origin), "", url);
  TextWindow window(*text, url);
  Json document = parse(window);
  if (!document.is_object() || !document.contains("@context"))
    refuse("invalid remote context", url + " has no `@context`");
  return contexts_[url] = std::move(document["@context"]);
}

}  // namespace trivium::rt::json_ld

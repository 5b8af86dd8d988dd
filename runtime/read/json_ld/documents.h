#pragma once

#include <nlohmann/json.hpp>

#include <map>

#include "runtime/read/json_ld/json_ld.h"

namespace trivium::rt::json_ld {

using Json = nlohmann::json;

/// `code` is the standard's name for the mistake.
[[noreturn]] void refuse(std::string_view code, std::string_view detail);
/// The same, where the detail is that this value is wrong.
[[noreturn]] void refuseValue(std::string_view code, const Json& value);
[[noreturn]] void exceedLimit(std::string message);

/// All of the window's text.
Json parse(TextWindow& window);

/// The contexts that a file names by their addresses. Each is fetched once.
class RemoteContexts {
 public:
  explicit RemoteContexts(const JsonLdFile& file) : file_(file) {}

  /// The value of the document's `@context`. `origin` is the address of what names it.
  const Json& at(const std::string& url, const std::string& origin);

 private:
  std::unique_ptr<ByteStream> open(const std::string& url, const std::string& origin) const;

  const JsonLdFile& file_;
  std::map<std::string, Json> contexts_;
};

}  // namespace trivium::rt::json_ld

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trivium {

/// `scheme://host:port` in lower case, without a default port. Absent unless the URL is http or
/// https with a plain host and no user, which every parser of URLs reads in the same way.
std::optional<std::string> originOf(std::string_view url);
/// Of an origin. An IPv6 address keeps its brackets.
std::string_view hostOf(std::string_view origin);
bool isLoopback(std::string_view host);

/// Escapes every byte but `A-Z a-z 0-9 - . _ ~`.
std::string percentEncoded(std::string_view text);
/// Escapes only the bytes that are not visible ASCII.
std::string asciiUrl(std::string_view iri);
/// Malformed escapes stay as they are, and so does `%00` unless it `allowsNull`.
std::string percentDecoded(std::string_view text, bool allowsNull = false);

}  // namespace trivium

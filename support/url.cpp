#include "support/url.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "support/text.h"

namespace trivium {
namespace {

bool isUnreserved(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' ||
         c == '.' || c == '_' || c == '~';
}

bool isHost(std::string_view host) {
  if (host.size() > 2 && host.front() == '[' && host.back() == ']')
    return host.find_first_not_of("0123456789abcdef:.", 1) == host.size() - 1;
  return !host.empty() && std::ranges::all_of(host, isUnreserved);
}

std::string escapedUnless(std::string_view text, bool (*isKept)(char)) {
  std::string result;
  for (const char c : text) {
    if (isKept(c)) {
      result += c;
    } else {
      result += fmt::format("%{:02X}", static_cast<uint8_t>(c));
    }
  }
  return result;
}

}  // namespace

std::string_view hostOf(std::string_view origin) {
  const std::string_view authority = origin.substr(origin.find("://") + 3);
  const size_t bracket = authority.rfind(']');
  return authority.substr(0, authority.find(':', bracket == std::string_view::npos ? 0 : bracket));
}

std::optional<std::string> originOf(std::string_view url) {
  const size_t schemeEnd = url.find("://");
  if (schemeEnd == std::string_view::npos) return std::nullopt;
  const std::string written = asciiLower(url.substr(0, url.find_first_of("/?#", schemeEnd + 3)));
  const std::string_view scheme = std::string_view(written).substr(0, schemeEnd);
  const std::string_view host = hostOf(written);
  if ((scheme != "http" && scheme != "https") || !isHost(host)) return std::nullopt;

  std::string origin = fmt::format("{}://{}", scheme, host);
  if (written.size() <= origin.size() + 1) return origin;
  const char* end = written.data() + written.size();
  uint16_t port = 0;
  const auto [stop, failure] = std::from_chars(written.data() + origin.size() + 1, end, port);
  if (stop != end || failure != std::errc()) return std::nullopt;
  return port == (scheme == "http" ? 80 : 443) ? origin : fmt::format("{}:{}", origin, port);
}

bool isLoopback(std::string_view host) {
  constexpr uint32_t kLoopbackNetwork = 127;
  in_addr address{};
  if (inet_pton(AF_INET, std::string(host).c_str(), &address) == 1)
    return ntohl(address.s_addr) >> 24 == kLoopbackNetwork;
  return host == "localhost" || host == "[::1]" || host == "::1";
}

std::string percentEncoded(std::string_view text) { return escapedUnless(text, isUnreserved); }

std::string asciiUrl(std::string_view iri) {
  return escapedUnless(iri, [](char c) { return c > ' ' && c <= '~'; });
}

std::string percentDecoded(std::string_view text, bool allowsNull) {
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    const char* digits = text.data() + at + 1;
    uint8_t byte = 0;
    const bool isEscape = text[at] == '%' && at + 2 < text.size() &&
                          std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 &&
                          (byte != 0 || allowsNull);
    decoded += isEscape ? static_cast<char>(byte) : text[at];
    if (isEscape) at += 2;
  }
  return decoded;
}

}  // namespace trivium

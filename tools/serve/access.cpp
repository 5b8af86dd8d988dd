#include "tools/serve/access.h"

#include <arpa/inet.h>

#include "support/text.h"
#include "support/url.h"
#include "tools/serve/graph_store.h"

namespace trivium::serve {
namespace {

/// A site can point its own name at this machine, and then counts as the same origin. It cannot do
/// that with an address.
bool isOwnHost(const std::string& header, const Settings& settings) {
  const std::optional<std::string> origin = originOf("http://" + header);
  if (!origin || header.find_first_of("/?#") != std::string::npos) return false;
  const std::string host(hostOf(*origin));
  in_addr address{};
  return isLoopback(host) || host.starts_with('[') ||
         inet_pton(AF_INET, host.c_str(), &address) == 1 || host == asciiLower(settings.host) ||
         settings.hostNames.contains(host);
}

bool isFromOwnPage(const Request& request) {
  const std::optional<std::string> origin = originOf(request.header("origin"));
  const std::string host = request.header("host");
  return origin && (origin == originOf("http://" + host) || origin == originOf("https://" + host));
}

bool isFromNamedOrigin(const Request& request, const Settings& settings) {
  return settings.corsOrigins.contains(originOf(request.header("origin")).value_or(""));
}

/// Its time does not tell how much of the token is right.
bool isSameSecret(std::string_view shown, std::string_view secret) {
  size_t difference = shown.size() ^ secret.size();
  for (size_t i = 0; i < shown.size(); ++i)
    difference |= static_cast<unsigned char>(shown[i] ^ secret[i % secret.size()]);
  return difference == 0;
}

}  // namespace

void admit(Exchange& exchange, const Settings& settings) {
  const Request& request = exchange.request;
  if (request.headers.contains("host") && !isOwnHost(request.header("host"), settings))
    throw Refusal{403, "the server does not go by the name in `Host`; see `--allow-host`"};
  const Refusal foreign{403, "pages of other sites may not use this server; see `--cors`"};
  if (!request.headers.contains("origin")) {
    // An image or a script has no origin to show. A link may be followed.
    const bool isEmbedded = request.header("sec-fetch-site").ends_with("-site") &&
                            request.header("sec-fetch-dest") != "document";
    if (isEmbedded) throw Refusal(foreign);
    return;
  }
  if (isFromOwnPage(request)) return;
  const bool isNamed = isFromNamedOrigin(request, settings);
  if (!isNamed && !settings.corsOrigins.contains("*")) throw Refusal(foreign);
  exchange.headers["Access-Control-Allow-Origin"] =
      isNamed ? *originOf(request.header("origin")) : "*";
  if (request.method != "OPTIONS") return;
  exchange.headers["Access-Control-Allow-Methods"] =
      isOfGraphStore(request) ? "GET, POST, PUT, DELETE" : "GET, POST";
  exchange.headers["Access-Control-Allow-Headers"] = "Accept, Authorization, Content-Type";
}

void admitUpdate(const Request& request, const Settings& settings) {
  if (!settings.allowsUpdate) throw Refusal{403, "the server is read-only; see `--allow-update`"};
  if (request.headers.contains("origin") && !isFromOwnPage(request) &&
      !isFromNamedOrigin(request, settings))
    throw Refusal{403, "`--cors *` lets other sites read only; name the origin that may write"};
  if (!settings.token) return;
  constexpr std::string_view kScheme = "bearer ";
  const std::string shown = request.header("authorization");
  if (!asciiLower(shown).starts_with(kScheme) ||
      !isSameSecret(shown.substr(kScheme.size()), *settings.token))
    throw Refusal{401, "an update needs the server's token, as `Authorization: Bearer …`"};
}

}  // namespace trivium::serve

#include "driver/update/download.h"

#include <array>

#include "runtime/net/http_client.h"
#include "support/url.h"

namespace trivium {
namespace {

constexpr auto kSyntaxes = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"text/turtle", "ttl"},
     {"application/n-triples", "nt"},
     {"application/n-quads", "nq"},
     {"application/trig", "trig"},
     {"application/rdf+xml", "rdf"},
     {"application/ld+json", "jsonld"}});

}  // namespace

std::string download(const std::string& iri, const NetworkOptions& network,
                     const RunControl& control, DataSource& source) {
  std::string accepted;
  for (const auto& [type, syntax] : kSyntaxes) accepted.append(type).append(", ");
  accepted += "*/*;q=0.1";
  const std::string url = asciiUrl(iri.substr(0, iri.find('#')));
  rt::HttpAnswer answer = rt::HttpClient(network, control).fetch({url, accepted});
  if (answer.failure) throw answer.error("LOAD", url, std::nullopt);
  source.path = rt::shownUrl(answer.url);
  source.content = std::move(answer.body);
  for (const auto& [type, syntax] : kSyntaxes) {
    if (source.syntax.empty() && answer.mediaType == type) source.syntax = syntax;
  }
  return answer.url == url ? iri : answer.url;
}

}  // namespace trivium

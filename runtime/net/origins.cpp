#include "runtime/net/origins.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/url.h"

namespace trivium::rt {
namespace {

bool isOneLine(std::string_view text) {
  return std::ranges::none_of(text, [](unsigned char c) { return c < ' ' && c != '\t'; });
}

bool isHeader(std::string_view line) {
  const std::string_view name = line.substr(0, line.find(':'));
  return !name.empty() && name.size() < line.size() && asciiUrl(name) == name && isOneLine(line);
}

}  // namespace

Origins::Origins(const NetworkOptions& options) {
  if (!isOneLine(options.userAgent))
    throw UsageError({.message = "the text for the User-Agent is not one line"});
  for (const auto& [url, headers] : options.origins) {
    const std::optional<std::string> origin = originOf(url);
    if (!origin) {
      throw UsageError(
          {.message = "an allowed origin is not an http or https URL with a plain host",
           .help = "write it as in `https://example.org:8443`, without a user or a "
                   "password"});
    }
    if (!std::ranges::all_of(headers, isHeader)) {
      throw UsageError({.message = fmt::format("a header for {} is malformed", *origin),
                        .help = "write it on one line, as in `Authorization: Bearer …`"});
    }
    std::ranges::copy(headers, std::back_inserter(headers_[*origin]));
  }
}

bool Origins::allows(std::string_view url) const {
  return headers_.contains(originOf(url).value_or(""));
}

void Origins::require(std::string_view url, const std::optional<Location>& location) const {
  if (allows(url)) return;
  const std::optional<std::string> origin = originOf(url);
  if (!origin) {
    throw Error({.message = "only an http or https URL with a plain host can be reached",
                 .location = location});
  }
  throw Error(
      {.message = fmt::format("{} is not an origin that SERVICE and LOAD may reach", *origin),
       .location = location,
       .help = fmt::format("allow it with `--allow-origin {}`", *origin)});
}

void Origins::require(const ExternalCall& call) const {
  if (const auto* api = std::get_if<ApiCall>(&call.target)) require(api->url, call.location);
}

const std::vector<std::string>& Origins::headersFor(std::string_view url) const {
  return headers_.at(*originOf(url));
}

std::string shownUrl(std::string_view url) {
  if (!originOf(url)) return "a malformed URL";
  return std::string(url.substr(0, url.find_first_of("?#")));
}

}  // namespace trivium::rt

#include "support/external_call.h"

namespace trivium {

size_t ExternalCall::argumentCount() const {
  const auto* api = std::get_if<ApiCall>(&target);
  if (!api) return 1 + std::get<EndpointCall>(target).given.size();
  size_t count = 0;
  for (size_t at = api->url.find(kPlaceholder); at != std::string::npos;
       at = api->url.find(kPlaceholder, at + 1))
    ++count;
  return count;
}

size_t ExternalCall::outputCount() const {
  const auto* api = std::get_if<ApiCall>(&target);
  return api ? api->paths.size() : std::get<EndpointCall>(target).variables.size();
}

}  // namespace trivium

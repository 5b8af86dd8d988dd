#include "runtime/net/http_message.h"

#include <fmt/core.h>

#include "runtime/net/origins.h"

namespace trivium::rt {

Error HttpAnswer::error(std::string_view who, std::string_view requested,
                        const std::optional<Location>& location) const {
  return Error(
      {.message = fmt::format("{} failed at {}: {}", who, shownUrl(requested), *failure),
       .location = location,
       .help = raisedBy.empty() ? std::string(help) : fmt::format("raise it with `{}`", raisedBy)},
      raisedBy.empty() ? Failure::Input : Failure::Limit);
}

}  // namespace trivium::rt

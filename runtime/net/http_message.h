#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "trivium/error.h"

namespace trivium::rt {

struct HttpRequest {
  std::string url;
  std::string_view accept;
  /// Unless the options say otherwise.
  uint64_t mostBytes = uint64_t{1} << 30;
  /// If not empty, it is posted.
  std::string form;
  /// Otherwise a redirect may lead to any allowed origin.
  bool staysInOrigin = false;
};

/// How a server has said that an answer is not all.
enum class Cut {
  None,
  RowLimit,  ///< The header X-SPARQL-MaxRows.
  Partial,   ///< The status 206.
  Aborted,   ///< The header X-SQL-State: the server gave up, and even a count may be too low.
};

struct HttpAnswer {
  /// Why there is no whole document. It holds no credential.
  std::optional<std::string> failure;
  /// The flag that would raise the limit which caused the failure.
  std::string_view raisedBy;
  /// For any other failure.
  std::string_view help;
  /// The failure is that the server was too busy.
  bool isBusy = false;
  /// A failure too, but one that has a body.
  Cut cut = Cut::None;
  /// What X-SPARQL-MaxRows says, or 0.
  uint64_t mostRows = 0;
  std::string body;
  /// In lower case, without parameters.
  std::string mediaType;
  /// After any redirects.
  std::string url;

  /// Of a failed request to `requested`.
  Error error(std::string_view who, std::string_view requested,
              const std::optional<Location>& location) const;
};

}  // namespace trivium::rt

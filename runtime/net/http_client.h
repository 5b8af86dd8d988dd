#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "runtime/net/origins.h"
#include "trivium/run_control.h"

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

struct HttpAnswer {
  /// Why there is no body with a status of success. It holds no credential.
  std::optional<std::string> failure;
  /// The flag that would raise the limit which caused the failure.
  std::string_view raisedBy;
  std::string body;
  /// In lower case, without parameters.
  std::string mediaType;
  /// After any redirects.
  std::string url;

  /// Of a failed request to `requested`.
  Error error(std::string_view who, std::string_view requested,
              const std::optional<Location>& location) const;
};

/// Makes requests to allowed origins, several at a time. For one thread at a time.
class HttpClient {
 public:
  /// Both must outlive it.
  HttpClient(const NetworkOptions& options, const RunControl& control);

  const Origins& origins() const { return origins_; }
  /// Hands on each answer as it arrives, with the number of its request.
  void fetch(std::span<const HttpRequest> requests,
             const std::function<void(size_t, HttpAnswer)>& take);
  HttpAnswer fetch(const HttpRequest& request);

 private:
  class Transfer;

  const NetworkOptions& options_;
  const RunControl& control_;
  Origins origins_;
  /// Keeps connections open between calls.
  std::shared_ptr<void> connections_;
};

}  // namespace trivium::rt

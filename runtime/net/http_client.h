#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "runtime/net/http_message.h"
#include "runtime/net/origins.h"
#include "runtime/net/pace.h"
#include "trivium/run_control.h"

namespace trivium::rt {

/// Makes requests to allowed origins, several at a time, and repeats those that a server is too
/// busy for. For one thread at a time.
class HttpClient {
 public:
  /// All must outlive it. `sent` counts each try of a request.
  HttpClient(const NetworkOptions& options, const RunControl& control, uint64_t* sent = nullptr);

  const Origins& origins() const { return origins_; }
  /// Hands on each answer as it arrives, with the number of its request. They are of one origin.
  void fetch(std::span<const HttpRequest> requests,
             const std::function<void(size_t, HttpAnswer)>& take);
  HttpAnswer fetch(const HttpRequest& request);

 private:
  /// Waits a moment for libcurl, and lets it work.
  void advance();

  const NetworkOptions& options_;
  const RunControl& control_;
  uint64_t* sent_;
  Origins origins_;
  /// By origin.
  std::map<std::string, Pace> paces_;
  /// Keeps connections open between calls.
  std::shared_ptr<void> connections_;
};

}  // namespace trivium::rt

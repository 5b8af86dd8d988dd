#pragma once

#include "tools/serve/connection.h"
#include "trivium/change_counts.h"
#include "trivium/run_control.h"

namespace trivium::serve {

/// One request, its response, and its line in the log.
class Exchange {
 public:
  Exchange(Connection& connection, Request request)
      : request(std::move(request)), connection_(connection) {}

  const Socket& socket() const { return connection_.socket(); }

  void reply(unsigned status, std::string_view type, std::string_view body);
  void replyChanged(unsigned status, const ChangeCounts& counts,
                    const std::vector<Diagnostic>& warnings);
  /// The first goes into a header and the log.
  void addWarnings(const std::vector<Diagnostic>& warnings);
  /// The start of a body is held back, so that an early failure can still get its status.
  void stream(std::string_view piece, const RunControl& control);
  void endStream();
  /// Answers with `text`, or else breaks off the response that has begun.
  void fail(unsigned status, std::string_view text);
  void log() const;

  const Request request;
  Headers headers = {{"X-Content-Type-Options", "nosniff"},
                     {"Content-Security-Policy", "default-src 'none'; sandbox"},
                     {"Cache-Control", "no-store"},
                     {"Vary", "Accept, Origin"}};
  /// For the log.
  std::string outcome;
  /// What the work had come to. If present, it is the body of a failure.
  std::optional<std::string> partialJson;

 private:
  Connection& connection_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::string heldBack_;
  unsigned status_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace trivium::serve

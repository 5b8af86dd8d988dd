#pragma once

// HTTP/1.1 on one socket. The only place that sees Boost.Beast.

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "tools/serve/socket.h"

namespace trivium::serve {

using Headers = std::map<std::string, std::string>;

struct Request {
  std::string method;
  std::string path;
  /// After the `?`, still encoded.
  std::string queryString;
  /// By their names in lower case. A repeated one has its values joined by commas.
  Headers headers;
  std::string body;

  /// Empty if it is missing.
  std::string header(const std::string& name) const {
    return headers.contains(name) ? headers.at(name) : "";
  }
};

/// Ends a request with a status that says what is wrong with it.
struct Refusal {
  unsigned status;
  std::string message;
};

/// Nothing more can be sent.
struct ClientGone {};

class Connection {
 public:
  /// It waits for no further request once `isStopping`, which must outlive it.
  Connection(Socket socket, uint64_t mostBodyBytes, const std::atomic<bool>& isStopping);
  ~Connection();

  const Socket& socket() const;
  const std::string& peer() const;
  /// Nothing once the connection has no further request. Throws Refusal, and is then at its end.
  std::optional<Request> read();

  // These throw ClientGone.

  void send(unsigned status, const Headers& headers, std::string_view body);
  /// Starts a response of status 200. Unless `end` follows, the connection is broken off.
  void begin(const Headers& headers);
  /// While the client takes nothing, it calls `whileWaiting`, which may throw.
  void write(std::string_view piece, const std::function<void()>& whileWaiting);
  void end();
  bool hasBegun() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace trivium::serve

#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <utility>

namespace trivium::serve {

/// A socket that never blocks.
class Socket {
 public:
  explicit Socket(int descriptor) : descriptor_(descriptor) {}
  Socket(Socket&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  Socket& operator=(Socket&&) = delete;
  ~Socket();

  /// Throws Error.
  static Socket listenOn(const std::string& host, uint16_t port);
  std::optional<Socket> accept() const;

  int descriptor() const { return descriptor_; }
  /// An IPv6 address has brackets.
  std::pair<std::string, uint16_t> ownAddress() const;
  std::string peer() const;

  /// Whether one of the `poll` events or an error came in that time.
  bool await(short events, std::chrono::milliseconds patience) const;
  bool isHungUp() const;
  /// Makes closing reset the connection, which no client takes for the end of a body.
  void resetOnClose() const;

 private:
  int descriptor_;
};

}  // namespace trivium::serve

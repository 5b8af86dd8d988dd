#include "tools/serve/socket.h"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <memory>

#include "trivium/error.h"

namespace trivium::serve {
namespace {

constexpr int kFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

template <class Value>
void setOption(int descriptor, int level, int name, Value value) {
  setsockopt(descriptor, level, name, &value, sizeof value);
}

std::pair<std::string, uint16_t> addressOf(int descriptor, decltype(&getsockname) ask) {
  sockaddr_storage storage{};
  socklen_t size = sizeof storage;
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  if (ask(descriptor, address, &size) != 0 ||
      getnameinfo(address, size, host.data(), host.size(), port.data(), port.size(),
                  NI_NUMERICHOST | NI_NUMERICSERV) != 0)
    return {"-", 0};
  return {storage.ss_family == AF_INET6 ? fmt::format("[{}]", host.data()) : host.data(),
          std::stoi(port.data())};
}

}  // namespace

Socket::~Socket() {
  if (descriptor_ >= 0) close(descriptor_);
}

Socket Socket::listenOn(const std::string& host, uint16_t port) {
  const auto failure = [&](const char* cause) {
    return Error({.message = fmt::format("cannot listen on {}, port {}: {}", host, port, cause),
                  .help = "choose another address with `--host` or `--port`"});
  };
  const addrinfo wanted{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found))
    throw failure(gai_strerror(code));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> all(found, freeaddrinfo);
  int cause = 0;
  for (const addrinfo* each = found; each; each = each->ai_next) {
    Socket listener(socket(each->ai_family, SOCK_STREAM | kFlags, 0));
    setOption(listener.descriptor_, SOL_SOCKET, SO_REUSEADDR, 1);
    if (bind(listener.descriptor_, each->ai_addr, each->ai_addrlen) == 0 &&
        listen(listener.descriptor_, SOMAXCONN) == 0)
      return listener;
    cause = errno;
  }
  throw failure(std::strerror(cause));
}

std::optional<Socket> Socket::accept() const {
  const int accepted = accept4(descriptor_, nullptr, nullptr, kFlags);
  if (accepted < 0) return std::nullopt;
  setOption(accepted, IPPROTO_TCP, TCP_NODELAY, 1);
  return Socket(accepted);
}

std::pair<std::string, uint16_t> Socket::ownAddress() const {
  return addressOf(descriptor_, getsockname);
}

std::string Socket::peer() const { return addressOf(descriptor_, getpeername).first; }

bool Socket::await(short events, std::chrono::milliseconds patience) const {
  pollfd wanted{descriptor_, events, 0};
  return poll(&wanted, 1, static_cast<int>(patience.count())) > 0;
}

bool Socket::isHungUp() const { return await(POLLRDHUP, {}); }

void Socket::resetOnClose() const {
  setOption(descriptor_, SOL_SOCKET, SO_LINGER, linger{.l_onoff = 1, .l_linger = 0});
}

}  // namespace trivium::serve

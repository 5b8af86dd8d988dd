#include "tools/serve/connection.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <fmt/chrono.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>

#include "support/text.h"

namespace trivium::serve {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;
using Clock = std::chrono::steady_clock;
using Parser = http::request_parser<http::string_body>;
using namespace std::chrono_literals;

/// For a whole request to arrive, and for the client to take any part of a response.
constexpr auto kPatience = 30s;
constexpr auto kLingering = 2s;
constexpr auto kTimeBetweenChecks = 50ms;
/// Beast holds the length of a field in 16 bits.
constexpr uint32_t kMostHeaderBytes = 65'000;
constexpr size_t kBytesAtOnce = size_t{16} << 10;

/// A target may be a whole URL, as for a proxy. Its host then counts in place of the header's.
std::optional<std::string> takeAuthority(std::string& target) {
  if (target.starts_with('/')) return std::nullopt;
  const std::string lower = asciiLower(target);
  if (!lower.starts_with("http://") && !lower.starts_with("https://")) return std::nullopt;
  const size_t start = target.find("//") + 2;
  const size_t end = std::min(target.find_first_of("/?", start), target.size());
  std::string authority = target.substr(start, end - start);
  target.erase(0, end);
  if (!target.starts_with('/')) target.insert(0, "/");
  return authority;
}

Request requestOf(http::request<http::string_body> message) {
  std::string target(message.target());
  const std::optional<std::string> authority = takeAuthority(target);
  const size_t mark = std::min(target.find('?'), target.size());
  Request request{.method = std::string(message.method_string()),
                  .path = target.substr(0, mark),
                  .queryString = target.substr(std::min(mark + 1, target.size())),
                  .body = std::move(message.body())};
  for (const auto& field : message) {
    std::string& value = request.headers[asciiLower(std::string(field.name_string()))];
    value += (value.empty() ? "" : ", ") + std::string(field.value());
  }
  if (authority) request.headers["host"] = *authority;
  return request;
}

}  // namespace

struct Connection::State {
  /// False at the end of the input, after the deadline, and when the server stops.
  bool receive(Clock::time_point deadline) {
    while (!isStopping && Clock::now() < deadline) {
      const auto room = input.prepare(kBytesAtOnce);
      const ssize_t count = recv(socket.descriptor(), room.data(), room.size(), 0);
      if (count > 0) input.commit(count);
      if (count >= 0 || (errno != EAGAIN && errno != EINTR)) return count > 0;
      socket.await(POLLIN, kTimeBetweenChecks);
    }
    return false;
  }

  /// Feeds the parser until it has the header, or else the whole request.
  bool parse(Parser& parser, bool wantsBody, Clock::time_point deadline) {
    while (wantsBody ? !parser.is_done() : !parser.is_header_done()) {
      beast::error_code error = http::error::need_more;
      if (input.size() > 0) input.consume(parser.put(input.data(), error));
      if (error == http::error::need_more) {
        // Beast sets no limit to the header of a chunk.
        if (input.size() > 2 * size_t{kMostHeaderBytes}) refuse(http::error::header_limit);
        if (!receive(deadline)) return false;
      } else if (error) {
        refuse(error);
      }
    }
    return true;
  }

  [[noreturn]] void refuse(const beast::error_code& error) {
    hasUnreadInput = true;
    if (error == http::error::body_limit) {
      throw Refusal{413, fmt::format("the request is larger than the {} bytes of "
                                     "`--max-request-size`",
                                     mostBodyBytes)};
    }
    if (error == http::error::header_limit)
      throw Refusal{431, "the URL and the headers are too long; send a long query by POST"};
    throw Refusal{400, "the request is not HTTP: " + error.message()};
  }

  void transmit(std::string_view bytes, const std::function<void()>& whileWaiting = {}) {
    for (auto deadline = Clock::now() + kPatience; !bytes.empty();) {
      const ssize_t count = ::send(socket.descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (count >= 0) {
        bytes.remove_prefix(count);
        deadline = Clock::now() + kPatience;
        continue;
      }
      if ((errno != EAGAIN && errno != EINTR) || Clock::now() > deadline) throw ClientGone{};
      if (whileWaiting) whileWaiting();
      if (!socket.await(POLLOUT, kTimeBetweenChecks) && isStopping && !whileWaiting)
        throw ClientGone{};
    }
  }

  /// Without a length, the body comes in chunks, or for an old client ends with the connection.
  std::string head(unsigned status, const Headers& headers, std::optional<size_t> length) {
    keepsAlive = keepsAlive && !isStopping && (length || takesChunks);
    std::string text = fmt::format("HTTP/1.1 {} {}\r\n", status,
                                   std::string(http::obsolete_reason(http::int_to_status(status))));
    text += fmt::format("Date: {:%a, %d %b %Y %T} GMT\r\n", fmt::gmtime(std::time(nullptr)));
    for (const auto& [name, value] : headers) text += fmt::format("{}: {}\r\n", name, value);
    if (length && status != 204) text += fmt::format("Content-Length: {}\r\n", *length);
    if (!length && takesChunks) text += "Transfer-Encoding: chunked\r\n";
    return text + (keepsAlive ? "Connection: keep-alive\r\n\r\n" : "Connection: close\r\n\r\n");
  }

  Socket socket;
  uint64_t mostBodyBytes;
  const std::atomic<bool>& isStopping;
  std::string peer = socket.peer();
  beast::flat_buffer input;
  bool keepsAlive = true;
  bool takesChunks = true;
  bool wantsHeadOnly = false;
  bool hasBegun = false;
  bool hasUnreadInput = false;
};

Connection::Connection(Socket socket, uint64_t mostBodyBytes, const std::atomic<bool>& isStopping)
    : state_(new State{std::move(socket), mostBodyBytes, isStopping}) {}

Connection::~Connection() {
  if (state_->hasBegun) state_->socket.resetOnClose();
  if (!state_->hasUnreadInput) return;
  // Closing on unread bytes would reset the connection before the client has read why.
  shutdown(state_->socket.descriptor(), SHUT_WR);
  const Socket& socket = state_->socket;
  std::array<char, kBytesAtOnce> dropped;
  for (const auto deadline = Clock::now() + kLingering;
       Clock::now() < deadline && !state_->isStopping;) {
    if (socket.await(POLLIN, kTimeBetweenChecks) &&
        recv(socket.descriptor(), dropped.data(), dropped.size(), 0) <= 0)
      return;
  }
}

const Socket& Connection::socket() const { return state_->socket; }
const std::string& Connection::peer() const { return state_->peer; }
bool Connection::hasBegun() const { return state_->hasBegun; }

std::optional<Request> Connection::read() {
  State& state = *state_;
  if (!std::exchange(state.keepsAlive, false) || state.hasBegun) return std::nullopt;
  state.wantsHeadOnly = false;
  const Clock::time_point deadline = Clock::now() + kPatience;
  // The next request has seldom come yet.
  if (state.input.size() == 0) state.socket.await(POLLIN, kTimeBetweenChecks);
  Parser parser;
  parser.header_limit(kMostHeaderBytes);
  parser.body_limit(state.mostBodyBytes);
  if (!state.parse(parser, false, deadline)) return std::nullopt;
  if (parser.content_length().value_or(0) > state.mostBodyBytes)
    state.refuse(http::error::body_limit);
  if (beast::iequals(parser.get()[http::field::expect], "100-continue"))
    state.transmit("HTTP/1.1 100 Continue\r\n\r\n");
  if (!state.parse(parser, true, deadline)) return std::nullopt;
  state.keepsAlive = parser.keep_alive();
  state.takesChunks = parser.get().version() >= 11;
  state.wantsHeadOnly = parser.get().method() == http::verb::head;
  return requestOf(parser.release());
}

void Connection::send(unsigned status, const Headers& headers, std::string_view body) {
  state_->transmit(
      state_->head(status, headers, body.size()).append(state_->wantsHeadOnly ? "" : body));
}

void Connection::begin(const Headers& headers) {
  state_->hasBegun = true;
  state_->transmit(state_->head(200, headers, std::nullopt));
}

void Connection::write(std::string_view piece, const std::function<void()>& whileWaiting) {
  if (piece.empty() || state_->wantsHeadOnly) return;
  if (!state_->takesChunks) return state_->transmit(piece, whileWaiting);
  state_->transmit(fmt::format("{:x}\r\n{}\r\n", piece.size(), piece), whileWaiting);
}

void Connection::end() {
  if (state_->takesChunks && !state_->wantsHeadOnly) state_->transmit("0\r\n\r\n");
  state_->hasBegun = false;
}

}  // namespace trivium::serve

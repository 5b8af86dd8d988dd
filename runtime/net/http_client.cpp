#include "runtime/net/http_client.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <list>
#include <utility>

#include "runtime/net/curl.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

constexpr unsigned kMostRedirects = 5;
constexpr int kMillisecondsBetweenChecks = 20;
constexpr size_t kLongestQuote = 200;
constexpr long kSeeOther = 303;

}  // namespace

Error HttpAnswer::error(std::string_view who, std::string_view requested,
                        const std::optional<Location>& location) const {
  return Error({.message = fmt::format("{} failed at {}: {}", who, shownUrl(requested), *failure),
                .location = location,
                .help = raisedBy.empty() ? "" : fmt::format("raise it with `{}`", raisedBy)},
               raisedBy.empty() ? Failure::Input : Failure::Limit);
}

/// One request and its redirects. We follow those ourselves, to check each origin first.
class HttpClient::Transfer {
 public:
  Transfer(const HttpClient& client, HttpRequest request, size_t number)
      : number(number), client_(client), request_(std::move(request)) {}
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;
  ~Transfer() { stop(); }

  void start() {
    client_.origins_.require(request_.url);
    answer = {.url = request_.url};
    handle = curl().easyInit();
    if (!handle) throw std::bad_alloc();
    addHeader(fmt::format("Accept: {}", request_.accept));
    for (const std::string& line : client_.origins_.headersFor(request_.url)) addHeader(line);
    set(CURLOPT_URL, request_.url.c_str());
    set(CURLOPT_HTTPHEADER, headers_);
    set(CURLOPT_USERAGENT, "Trivium");
    set(CURLOPT_ACCEPT_ENCODING, "");
    set(CURLOPT_PATH_AS_IS, 1L);
    // Threads need this. It leaves the rare SIGPIPE to the process, which should ignore it.
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_TIMEOUT_MS, std::lround(std::clamp(secondsLeft() * 1000, 1.0, 2e9)));
    set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
    set(CURLOPT_WRITEDATA, this);
    if (isLoopback(hostOf(*originOf(request_.url)))) set(CURLOPT_PROXY, "");
    if (!request_.form.empty()) set(CURLOPT_POSTFIELDS, request_.form.c_str());
    if (curl().multiAdd(client_.connections_.get(), handle) != CURLM_OK) throw std::bad_alloc();
  }

  /// Once libcurl is done with it. Returns whether it goes on at another URL.
  bool settle(CURLcode outcome) {
    const long status = get<long>(CURLINFO_RESPONSE_CODE);
    if (isTooLarge_) {
      fail(fmt::format("the answer is larger than {} bytes", mostBytes()),
           "--service-max-size SIZE");
    } else if (outcome == CURLE_OPERATION_TIMEDOUT) {
      fail(fmt::format("no answer came within {:g} s", client_.options_.timeoutSeconds),
           "--service-timeout SECONDS");
    } else if (outcome != CURLE_OK) {
      fail(curl().easyErrorText(outcome));
    } else if (const char* target = get<char*>(CURLINFO_REDIRECT_URL)) {
      return follow(asciiUrl(target), status);
    } else if (status / 100 != 2) {
      fail(fmt::format("the status is {}{}", status, quotedBody()));
    } else if (const char* type = get<char*>(CURLINFO_CONTENT_TYPE)) {
      answer.mediaType = asciiLower({type, std::strcspn(type, "; ")});
    }
    return false;
  }

  const size_t number;
  CURL* handle = nullptr;
  HttpAnswer answer;

 private:
  void addHeader(const std::string& line) {
    curl_slist* longer = curl().listAppend(headers_, line.c_str());
    if (!longer) throw std::bad_alloc();
    headers_ = longer;
  }
  template <class Value>
  void set(CURLoption option, Value value) {
    if (curl().easySetOption(handle, option, value) == CURLE_OUT_OF_MEMORY) throw std::bad_alloc();
  }
  template <class Value>
  Value get(CURLINFO what) const {
    Value value{};
    curl().easyGetInfo(handle, what, &value);
    return value;
  }

  uint64_t mostBytes() const { return client_.options_.mostBytes.value_or(request_.mostBytes); }
  double secondsLeft() const {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started_;
    return client_.options_.timeoutSeconds - spent.count();
  }

  /// Nothing may be thrown through libcurl. Taking fewer bytes than it offers ends the transfer.
  static size_t receive(char* bytes, size_t /*one*/, size_t count, void* transfer) noexcept {
    Transfer& self = *static_cast<Transfer*>(transfer);
    self.isTooLarge_ = self.answer.body.size() + count > self.mostBytes();
    try {
      if (!self.isTooLarge_) self.answer.body.append(bytes, count);
    } catch (const std::bad_alloc&) {
      return 0;
    }
    return self.isTooLarge_ ? 0 : count;
  }

  bool follow(const std::string& target, long status) {
    const std::optional<std::string> origin = originOf(target);
    if (++redirects_ > kMostRedirects) {
      fail(fmt::format("it redirects more than {} times", kMostRedirects));
    } else if (request_.staysInOrigin ? origin != originOf(request_.url)
                                      : !client_.origins_.allows(target)) {
      fail(fmt::format("it redirects to {}, which is {}", origin.value_or("a malformed URL"),
                       request_.staysInOrigin ? "another origin" : "not an allowed origin"));
    } else {
      stop();
      request_.url = target;
      if (status == kSeeOther) request_.form.clear();
      start();
      return true;
    }
    return false;
  }

  /// A server may repeat the headers that it was sent.
  std::string quotedBody() const {
    if (answer.body.empty() || !client_.origins_.headersFor(request_.url).empty()) return "";
    const size_t end = std::min(kLongestQuote, answer.body.find_first_of("\r\n"));
    return fmt::format(", with `{}`", printable(answer.body.substr(0, end)));
  }

  void fail(std::string reason, std::string_view raisedBy = {}) {
    answer = {.failure = std::move(reason), .raisedBy = raisedBy};
  }

  void stop() {
    if (!handle) return;
    curl().multiRemove(client_.connections_.get(), handle);
    curl().easyCleanUp(std::exchange(handle, nullptr));
    curl().listFree(std::exchange(headers_, nullptr));
  }

  const HttpClient& client_;
  HttpRequest request_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  curl_slist* headers_ = nullptr;
  unsigned redirects_ = 0;
  bool isTooLarge_ = false;
};

HttpClient::HttpClient(const NetworkOptions& options, const RunControl& control)
    : options_(options), control_(control), origins_(options) {}

void HttpClient::fetch(std::span<const HttpRequest> requests,
                       const std::function<void(size_t, HttpAnswer)>& take) {
  if (requests.empty()) return;
  if (!connections_) connections_ = {curl().multiInit(), curl().multiCleanUp};
  CURLM* multi = connections_.get();
  if (!multi) throw std::bad_alloc();
  std::list<Transfer> running;
  for (size_t next = 0; next < requests.size() || !running.empty();) {
    control_.throwIfCancelled();
    for (; next < requests.size() && running.size() < std::max(1U, options_.requestsAtOnce); ++next)
      running.emplace_back(*this, requests[next], next).start();
    int count = 0;
    if (curl().multiPoll(multi, nullptr, 0, kMillisecondsBetweenChecks, nullptr) != CURLM_OK ||
        curl().multiPerform(multi, &count) != CURLM_OK)
      throw Error({.message = "libcurl cannot go on with its requests"});
    while (const CURLMsg* message = curl().multiRead(multi, &count)) {
      const auto done = std::ranges::find(running, message->easy_handle, &Transfer::handle);
      if (done->settle(message->data.result)) continue;
      take(done->number, std::move(done->answer));
      running.erase(done);
    }
  }
}

HttpAnswer HttpClient::fetch(const HttpRequest& request) {
  HttpAnswer only;
  fetch({&request, 1}, [&](size_t /*number*/, HttpAnswer answer) { only = std::move(answer); });
  return only;
}

}  // namespace trivium::rt

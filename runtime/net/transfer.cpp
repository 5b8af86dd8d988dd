#include "runtime/net/transfer.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

#include "runtime/net/content_coding.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

constexpr unsigned kMostRedirects = 5;
constexpr size_t kLongestQuote = 200;
constexpr size_t kLongestHeaderValue = 1000;
constexpr const char* kCodingHeader = "content-encoding";
constexpr const char* kStateHeader = "x-sql-state";
constexpr const char* kRowsHeader = "x-sparql-maxrows";

namespace http_status {
constexpr long kAccepted = 202, kNoContent = 204, kResetContent = 205, kPartialContent = 206;
constexpr long kSeeOther = 303, kTooManyRequests = 429, kUnavailable = 503;
}  // namespace http_status

bool bringsDocument(long status) {
  using namespace http_status;
  return status / 100 == 2 && status != kAccepted && status != kNoContent &&
         status != kResetContent;
}

}  // namespace

Transfer::Transfer(HttpRequest request, const NetworkOptions& options, const Origins& origins,
                   CURLM* connections)
    : request_(std::move(request)),
      options_(options),
      origins_(origins),
      connections_(connections),
      sentHeaders_(nullptr, curl().listFree) {
  start();
}

template <class Value>
void Transfer::set(CURLoption option, Value value) {
  if (curl().easySetOption(handle_.get(), option, value) == CURLE_OUT_OF_MEMORY)
    throw std::bad_alloc();
}

void Transfer::start() {
  origins_.require(request_.url);
  CURL* handle = curl().easyInit();
  if (!handle) throw std::bad_alloc();
  handle_ = {handle, [connections = connections_](CURL* ended) {
               curl().multiRemove(connections, ended);
               curl().easyCleanUp(ended);
             }};
  sentHeaders_.reset();
  body_.clear();
  addHeader(fmt::format("Accept: {}", request_.accept));
  for (const std::string& line : origins_.headersFor(request_.url)) addHeader(line);
  set(CURLOPT_URL, request_.url.c_str());
  set(CURLOPT_HTTPHEADER, sentHeaders_.get());
  const std::string& suffix = options_.userAgent;
  set(CURLOPT_USERAGENT,
      fmt::format("Trivium/{}{}{}", TRIVIUM_VERSION, suffix.empty() ? "" : " ", suffix).c_str());
  set(CURLOPT_ACCEPT_ENCODING, std::string(kOfferedCodings).c_str());
  set(CURLOPT_HTTP_CONTENT_DECODING, 0L);
  if (!options_.caFile.empty()) {
    set(CURLOPT_CAINFO, options_.caFile.c_str());
    set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
  }
  set(CURLOPT_PATH_AS_IS, 1L);
  // Threads need this. It leaves the rare SIGPIPE to the process, which should ignore it.
  set(CURLOPT_NOSIGNAL, 1L);
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started_;
  set(CURLOPT_TIMEOUT_MS,
      std::lround(std::clamp((options_.timeoutSeconds - spent.count()) * 1000, 1.0, 2e9)));
  set(CURLOPT_HEADERFUNCTION, &Transfer::receiveHeader);
  set(CURLOPT_HEADERDATA, this);
  set(CURLOPT_WRITEFUNCTION, &Transfer::receiveBody);
  set(CURLOPT_WRITEDATA, this);
  if (isLoopback(hostOf(*originOf(request_.url)))) set(CURLOPT_PROXY, "");
  if (!request_.form.empty()) set(CURLOPT_POSTFIELDS, request_.form.c_str());
  if (curl().multiAdd(connections_, handle) != CURLM_OK) throw std::bad_alloc();
}

void Transfer::addHeader(const std::string& line) {
  curl_slist* longer = curl().listAppend(sentHeaders_.get(), line.c_str());
  if (!longer) throw std::bad_alloc();
  if (!sentHeaders_) sentHeaders_.reset(longer);
}

// Nothing may be thrown through libcurl. Taking fewer bytes than it offers ends the transfer.

size_t Transfer::receiveHeader(char* bytes, size_t /*one*/, size_t count, void* transfer) noexcept {
  auto& headers = static_cast<Transfer*>(transfer)->headers_;
  std::string_view line(bytes, count);
  line = line.substr(0, line.find_last_not_of(" \t\r\n") + 1);
  // A proxy's answer, an interim one or a redirect may have come before.
  if (line.starts_with("HTTP/")) headers.clear();
  const size_t colon = line.find(':');
  if (colon == std::string_view::npos) return count;
  try {
    const std::string name = asciiLower(line.substr(0, colon));
    if (name != kCodingHeader && name != kStateHeader && name != kRowsHeader) return count;
    std::string& value = headers[name];
    if (value.size() > kLongestHeaderValue) return 0;
    if (!value.empty()) value += ',';
    value += line.substr(std::min(line.find_first_not_of(" \t", colon + 1), line.size()));
  } catch (const std::bad_alloc&) {
    return 0;
  }
  return count;
}

size_t Transfer::receiveBody(char* bytes, size_t /*one*/, size_t count, void* transfer) noexcept {
  Transfer& self = *static_cast<Transfer*>(transfer);
  self.isTooLarge_ = self.body_.size() + count > self.mostBytes();
  try {
    if (!self.isTooLarge_) self.body_.append(bytes, count);
  } catch (const std::bad_alloc&) {
    return 0;
  }
  return self.isTooLarge_ ? 0 : count;
}

std::optional<HttpAnswer> Transfer::settle(CURLcode outcome) {
  if (isTooLarge_) return tooLarge();
  if (outcome != CURLE_OK) return brokenBy(outcome);
  const long status = get<long>(CURLINFO_RESPONSE_CODE);
  if (const char* target = get<char*>(CURLINFO_REDIRECT_URL))
    return follow(asciiUrl(target), status);
  try {
    body_ = decodeContent(std::exchange(body_, {}), headers_[kCodingHeader], mostBytes());
  } catch (const Error& error) {
    if (bringsDocument(status)) return HttpAnswer{.failure = error.what()};
  }
  return bringsDocument(status) ? document(status) : refusal(status);
}

HttpAnswer Transfer::tooLarge() const {
  return {.failure = fmt::format("the answer is larger than {} bytes", mostBytes()),
          .raisedBy = "--service-max-size SIZE"};
}

HttpAnswer Transfer::brokenBy(CURLcode outcome) const {
  switch (outcome) {
    case CURLE_OPERATION_TIMEDOUT:
      return {.failure = fmt::format("no answer came within {:g} s", options_.timeoutSeconds),
              .raisedBy = "--service-timeout SECONDS"};
    case CURLE_PEER_FAILED_VERIFICATION:
      return {.failure = "its certificate is not trusted, or is for another host",
              .help = "if a private authority has issued it, trust that with `--ca-file FILE`"};
    case CURLE_SSL_CACERT_BADFILE:
      if (options_.caFile.empty()) break;
      return {.failure = fmt::format("no certificate in PEM can be read from `{}`",
                                     printable(options_.caFile))};
    default: break;
  }
  return {.failure = curl().easyErrorText(outcome)};
}

std::optional<HttpAnswer> Transfer::follow(const std::string& target, long status) {
  const std::optional<std::string> origin = originOf(target);
  if (++redirects_ > kMostRedirects)
    return HttpAnswer{.failure = fmt::format("it redirects more than {} times", kMostRedirects)};
  if (request_.staysInOrigin ? origin != originOf(request_.url) : !origins_.allows(target)) {
    return HttpAnswer{.failure = fmt::format(
                          "it redirects to {}, which is {}", origin.value_or("a malformed URL"),
                          request_.staysInOrigin ? "another origin" : "not an allowed origin")};
  }
  handle_.reset();
  request_.url = target;
  if (status == http_status::kSeeOther) request_.form.clear();
  start();
  return std::nullopt;
}

HttpAnswer Transfer::refusal(long status) {
  std::string reason = fmt::format("the status is {}", status);
  if (status / 100 == 2) reason += ", which brings no document";
  // A server may repeat the headers that it was sent.
  if (!body_.empty() && origins_.headersFor(request_.url).empty()) {
    const size_t end = std::min(kLongestQuote, body_.find_first_of("\r\n"));
    reason += fmt::format(", with `{}`", printable(body_.substr(0, end)));
  }
  return {.failure = std::move(reason),
          .isBusy = status == http_status::kTooManyRequests || status == http_status::kUnavailable};
}

HttpAnswer Transfer::document(long status) {
  if (body_.size() > mostBytes()) return tooLarge();
  HttpAnswer answer{.body = std::move(body_), .url = request_.url};
  if (const char* type = get<char*>(CURLINFO_CONTENT_TYPE))
    answer.mediaType = asciiLower({type, std::strcspn(type, "; ")});
  const auto markCut = [&](Cut cut, std::string_view sign) {
    answer.cut = cut;
    answer.failure = fmt::format("the answer is only a part, as {} says", sign);
  };
  if (const std::string& state = headers_[kStateHeader]; !state.empty() && state != "00000") {
    markCut(Cut::Aborted, "its header `X-SQL-State`");
  } else if (status == http_status::kPartialContent) {
    markCut(Cut::Partial, "the status 206");
  } else if (const std::string& rows = headers_[kRowsHeader]; !rows.empty()) {
    markCut(Cut::RowLimit, "its header `X-SPARQL-MaxRows`");
    std::from_chars(rows.data(), rows.data() + rows.size(), answer.mostRows);
  }
  return answer;
}

}  // namespace trivium::rt

#pragma once

#include <chrono>
#include <map>
#include <memory>

#include "runtime/net/curl.h"
#include "runtime/net/http_message.h"
#include "runtime/net/origins.h"

namespace trivium::rt {

/// One try of a request, with its redirects. We follow those ourselves, to check each origin first.
class Transfer {
 public:
  /// Starts it. All but the request must outlive it.
  Transfer(HttpRequest request, const NetworkOptions& options, const Origins& origins,
           CURLM* connections);
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;

  const CURL* handle() const { return handle_.get(); }
  /// Once libcurl is done with it. Nothing if it goes on at another URL.
  std::optional<HttpAnswer> settle(CURLcode outcome);
  /// What the answer's Retry-After asks for, or 0.
  double secondsToWait() const {
    return static_cast<double>(get<curl_off_t>(CURLINFO_RETRY_AFTER));
  }

 private:
  void start();
  void addHeader(const std::string& line);
  template <class Value>
  void set(CURLoption option, Value value);
  template <class Value>
  Value get(CURLINFO what) const {
    Value value{};
    curl().easyGetInfo(handle_.get(), what, &value);
    return value;
  }
  static size_t receiveHeader(char* bytes, size_t one, size_t count, void* transfer) noexcept;
  static size_t receiveBody(char* bytes, size_t one, size_t count, void* transfer) noexcept;

  uint64_t mostBytes() const { return options_.mostBytes.value_or(request_.mostBytes); }
  HttpAnswer tooLarge() const;
  HttpAnswer brokenBy(CURLcode outcome) const;
  std::optional<HttpAnswer> follow(const std::string& target, long status);
  HttpAnswer refusal(long status);
  HttpAnswer document(long status);

  HttpRequest request_;
  const NetworkOptions& options_;
  const Origins& origins_;
  CURLM* connections_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  unsigned redirects_ = 0;
  /// Those of the answer that matter, by names in lower case. A repeated one has its values joined
  /// by commas.
  std::map<std::string, std::string> headers_;
  std::string body_;
  bool isTooLarge_ = false;
  std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> sentHeaders_;
  /// Last, as it points at the others.
  std::shared_ptr<CURL> handle_;
};

}  // namespace trivium::rt

#include "runtime/net/http_client.h"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <set>

#include "runtime/net/transfer.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

constexpr int kMillisecondsBetweenChecks = 20;

struct Attempt {
  size_t number;
  /// The pace at which it began.
  unsigned atOnce;
  std::optional<Transfer> transfer;
};

void explainGivingUp(HttpAnswer& answer, const Pace::Refusal& refusal) {
  if (refusal.tries > 1) *answer.failure += fmt::format(", after {} tries", refusal.tries);
  if (refusal.secondsToWait > 0)
    *answer.failure += fmt::format("; it asks for a pause of {:g} s", refusal.secondsToWait);
  answer.help = "try again later, with a lower `--service-parallel` or more `--service-retries`";
}

}  // namespace

HttpClient::HttpClient(const NetworkOptions& options, const RunControl& control, uint64_t* sent)
    : options_(options), control_(control), sent_(sent), origins_(options) {}

void HttpClient::fetch(std::span<const HttpRequest> requests,
                       const std::function<void(size_t, HttpAnswer)>& take) {
  if (requests.empty()) return;
  origins_.require(requests.front().url);
  Pace& pace = paces_.try_emplace(*originOf(requests.front().url), options_).first->second;
  if (!connections_) connections_ = {curl().multiInit(), curl().multiCleanUp};
  if (!connections_) throw std::bad_alloc();
  std::vector<unsigned> tries(requests.size());
  std::set<size_t> waiting;
  for (size_t number = 0; number < requests.size(); ++number) waiting.insert(waiting.end(), number);
  const auto nextWaiting = [&] { return waiting.extract(waiting.begin()).value(); };
  for (std::list<Attempt> running; !waiting.empty() || !running.empty();) {
    control_.throwIfCancelled();
    while (!waiting.empty() && pace.isClosed()) {
      take(nextWaiting(),
           {.failure = "the server is too busy, and has asked for a pause", .isBusy = true});
    }
    while (!waiting.empty() && running.size() < pace.requestsAtOnce() && !pace.isPaused()) {
      Attempt& attempt = running.emplace_back();
      attempt.number = nextWaiting();
      attempt.atOnce = pace.requestsAtOnce();
      attempt.transfer.emplace(requests[attempt.number], options_, origins_, connections_.get());
      ++tries[attempt.number];
      if (sent_) ++*sent_;
    }
    if (!waiting.empty() || !running.empty()) advance();
    int count = 0;
    while (const CURLMsg* message = curl().multiRead(connections_.get(), &count)) {
      const auto done = std::ranges::find(running, message->easy_handle, [](const Attempt& each) {
        return each.transfer->handle();
      });
      std::optional<HttpAnswer> answer = done->transfer->settle(message->data.result);
      if (!answer) continue;
      const size_t number = done->number;
      const Pace::Refusal refusal{tries[number], done->atOnce, done->transfer->secondsToWait()};
      running.erase(done);
      if (answer->isBusy && pace.slowDown(refusal)) {
        waiting.insert(number);
        continue;
      }
      if (answer->isBusy) explainGivingUp(*answer, refusal);
      take(number, *std::move(answer));
    }
  }
}

void HttpClient::advance() {
  CURLM* multi = connections_.get();
  int count = 0;
  if (curl().multiPoll(multi, nullptr, 0, kMillisecondsBetweenChecks, nullptr) != CURLM_OK ||
      curl().multiPerform(multi, &count) != CURLM_OK)
    throw Error({.message = "libcurl cannot go on with its requests"});
}

HttpAnswer HttpClient::fetch(const HttpRequest& request) {
  HttpAnswer only;
  fetch({&request, 1}, [&](size_t /*number*/, HttpAnswer answer) { only = std::move(answer); });
  return only;
}

}  // namespace trivium::rt
